/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef COMMANDS_H
#define COMMANDS_H

#include "ctl.h"

struct command {
	const char *name;
	int (*run)(const struct options *options);
	const char *options;	/* the letters that main.c gives to its options */
	int most;		/* the most arguments that the command takes */
	const char *needs;	/* describes the first argument, or NULL if it is optional */
	const char *usage;	/* what follows its name on the command line */
	const char *purpose;
	const char *details;	/* a line of help for each of its options, but --device */
	const char *example;
};

const struct command *command_find(const char *name);
void command_help(const struct command *command);

#endif
