// SPDX-License-Identifier: GPL-2.0-only
/* The command line. */
#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "draw/number.h"

#define WEEK_S	(7 * 24 * 60 * 60)

static const struct option long_options[] = {
	{ "align", required_argument, NULL, 'A' },
	{ "area", required_argument, NULL, 'a' },
	{ "brightness", required_argument, NULL, 'B' },
	{ "chip", required_argument, NULL, 'c' },
	{ "config", required_argument, NULL, 'C' },
	{ "depth", required_argument, NULL, 'b' },
	{ "device", required_argument, NULL, 'd' },
	{ "drm", no_argument, NULL, 'D' },
	{ "dry-run", no_argument, NULL, 'n' },
	{ "font", required_argument, NULL, 'f' },
	{ "force", no_argument, NULL, 'F' },
	{ "ground", required_argument, NULL, 'g' },
	{ "help", no_argument, NULL, 'h' },
	{ "invert", no_argument, NULL, 'i' },
	{ "keep", no_argument, NULL, 'k' },
	{ "layout", required_argument, NULL, 'P' },
	{ "long", required_argument, NULL, 'L' },
	{ "loop", no_argument, NULL, 'l' },
	{ "name", required_argument, NULL, 'N' },
	{ "play", no_argument, NULL, 'p' },
	{ "range", required_argument, NULL, 'r' },
	{ "scale", required_argument, NULL, 'S' },
	{ "selects", required_argument, NULL, 's' },
	{ "size", required_argument, NULL, 'z' },
	{ "speed", required_argument, NULL, 'e' },
	{ "threshold", no_argument, NULL, 'T' },
	{ "timeout", required_argument, NULL, 'o' },
	{ "title", required_argument, NULL, 'H' },
	{ "valign", required_argument, NULL, 'v' },
	{ "version", no_argument, NULL, 'V' },
	{ "vt", required_argument, NULL, 't' },
	{ "write-only", no_argument, NULL, 'w' },
	{ "yes", no_argument, NULL, 'y' },
	{ }
};

static struct area parse_area(const char *text)
{
	struct area area = { };
	int end = 0;

	if (sscanf(text, "%4dx%4d%n+%4d+%4d%n", &area.width, &area.height, &end, &area.left,
		   &area.top, &end) < 2 ||
	    text[end] || area.width < 1 || area.height < 1 || area.left < 0 || area.top < 0)
		errx(BAD_USAGE, "--area takes WIDTHxHEIGHT+LEFT+TOP in dots, as in 64x8+0+56, not '%s'",
		     text);

	return area;
}

static void take_option(struct options *options, int letter)
{
	static const char *const aligns[] = { "left", "center", "right", NULL };
	static const char *const valigns[] = { "top", "middle", "bottom", NULL };
	static const char *const overflows[] = { "wrap", "cut", "scroll", NULL };
	static const char *const grounds[] = { "black", "white", NULL };
	static const char *const packings[] = { "xbm", "gfx", "pages", NULL };

	switch (letter) {
	case 'a':
		options->area = parse_area(optarg);
		break;
	case 'A':
		options->align = parse_word("--align", optarg, aligns);
		break;
	case 'v':
		options->valign = parse_word("--valign", optarg, valigns);
		break;
	case 'e':
		options->speed = parse_number("--speed", optarg, 1, 500);
		break;
	case 'g':
		options->ground = GROUND_BLACK + parse_word("--ground", optarg, grounds);
		break;
	case 'k':
		options->keep = true;
		break;
	case 'L':
		options->overflow = parse_word("--long", optarg, overflows);
		break;
	case 'P':
		options->packing = PACKING_XBM + parse_word("--layout", optarg, packings);
		break;
	case 'b':
		options->depth = parse_number("--depth", optarg, 1, 32);
		if (options->depth != 1 && options->depth != 8 && options->depth % 16)
			errx(BAD_USAGE, "--depth must be 1, 8, 16 or 32, not '%s'", optarg);
		break;
	case 'B':
		if (!number_read(optarg, &options->brightness) || options->brightness < 0 ||
		    options->brightness > 100)
			errx(BAD_USAGE, "--brightness must be from 0 to 100, not '%s'", optarg);
		break;
	case 'H':
		options->title = optarg;
		break;
	case 'o':
		options->timeout = parse_number("--timeout", optarg, 1, WEEK_S);
		break;
	case 'r':
		options->range = optarg;
		break;
	case 'c':
		options->chip = optarg;
		break;
	case 'C':
		options->config = optarg;
		break;
	case 'd':
		options->device = optarg;
		break;
	case 'D':
		options->drm = true;
		break;
	case 'f':
		options->font = optarg;
		break;
	case 'F':
		options->force = true;
		break;
	case 'i':
		options->invert = true;
		break;
	case 'l':
		options->loop = true;
		break;
	case 'n':
		options->dry_run = true;
		break;
	case 'N':
		options->name = optarg;
		break;
	case 'z':
		options->size = optarg;
		break;
	case 'p':
		options->play = true;
		break;
	case 'S':
		options->scale = !strcmp(optarg, "fit") ? SCALE_FIT :
				 parse_number("--scale, unless it is 'fit',", optarg, 1, MAX_SCALE);
		break;
	case 's':
		options->selects = parse_number("--selects", optarg, 1, MAX_CHIPS);
		break;
	case 't':
		options->vt = parse_number("--vt", optarg, 1, 63);
		break;
	case 'T':
		options->threshold = true;
		break;
	case 'w':
		options->write_only = true;
		break;
	case 'y':
		options->yes = true;
		break;
	case 'V':
		puts("ks0108ctl " VERSION);
		exit(OK);
	default:
		errx(BAD_USAGE, "see 'ks0108ctl --help'; if that is no option, put -- before it");
	}
}

/*
 * Tell whether @text is an argument and not an option. Text such as -5.0 or --:-- is an argument.
 */
static bool is_word(const char *text)
{
	size_t dashes = strspn(text, "-");

	return !dashes || dashes > 2 ||
	       (strcmp(text, "--") && !isalpha((unsigned char)text[dashes]));
}

/* Returns how many of the arguments are not options, and puts those into @words. */
static int parse(int argc, char **argv, struct options *options, bool *given, char **words)
{
	int letter, count = 0;

	while (optind < argc) {
		if (!is_word(argv[optind])) {
			letter = getopt_long(argc, argv, "+h", long_options, NULL);
			if (letter == -1)
				break;
			if (letter == 'h') {
				command_help(command_find(count ? words[0] : argv[optind]));
				exit(OK);
			}
			take_option(options, letter);
			given[letter] = true;
			continue;
		}

		words[count++] = argv[optind++];
		/* The words after the program's name belong to that program, and not to us. */
		if (count == 2 && (!strcmp(words[0], "run") || !strcmp(words[0], "wide")))
			break;
	}
	while (optind < argc)
		words[count++] = argv[optind++];

	return count;
}

int main(int argc, char **argv)
{
	char **words = allocated(calloc(argc + 1, sizeof(*words)));
	struct options options = { .brightness = -1, .scale = 1, .vt = 1, .arguments = words + 1 };
	const struct command *command;
	bool given[128] = { };
	int count, status;

	/* Flush stdout at each line, so that it stays in order with stderr in a log. */
	setvbuf(stdout, NULL, _IOLBF, 0);

	count = parse(argc, argv, &options, given, words) - 1;
	command = command_find(words[0]);
	if (!words[0])
		errx(BAD_USAGE, "no command given; see 'ks0108ctl --help'");
	if (!command)
		errx(BAD_USAGE, "there is no command '%s'; see 'ks0108ctl --help'", words[0]);
	for (const struct option *option = long_options; option->name; option++)
		if (given[option->val] && !strchr(command->options, option->val))
			errx(BAD_USAGE, "%s has no option --%s", command->name, option->name);
	if (!count && command->needs)
		errx(BAD_USAGE, "%s needs %s", command->name, command->needs);
	if (count > command->most)
		errx(BAD_USAGE, "%s cannot use the argument '%s'", command->name, words[count]);
	options.argument = words[1];

	status = command->run(&options);
	if (fflush(stdout) || ferror(stdout))
		errx(FAILED, "cannot write to standard output");

	return status;
}
