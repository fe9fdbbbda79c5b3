// SPDX-License-Identifier: GPL-2.0-only
/*
 * The parameters of an overlay or a board. Each is a property of /__overrides__
 * with a list of rules: the phandle of a node, and a string that says what to set.
 */
#include <stdlib.h>

#include "boot/overlay.h"

#define MAX_OFFSET	4096

struct rules {
	const char *at, *end;
};

/*
 * Read a number or a boolean by the rules of Raspberry Pi's dtoverlay.c. Returns false for any
 * other @value, with which the firmware sets no property.
 */
bool override_number(const char *value, uint64_t *number)
{
	static const struct {
		const char *word;
		int number;
	} words[] = {
		{ "n", 0 }, { "no", 0 }, { "off", 0 }, { "false", 0 },
		{ "y", 1 }, { "yes", 1 }, { "on", 1 }, { "true", 1 }, { "down", 1 }, { "up", 2 },
	};
	char *end;

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (!strcmp(value, words[i].word)) {
			*number = words[i].number;
			return true;
		}
	}

	*number = strtoull(value, &end, 0);
	return !*end;
}

/* To switch a fragment or a device on, any word will do that is not a "no". */
bool override_switches_on(const char *value)
{
	uint64_t number;

	return !override_number(value, &number) || number;
}

static const char *take_text(struct rules *rules, const char *stops)
{
	size_t length = strcspn(rules->at, stops);

	rules->at += length;
	return format("%.*s", (int)length, rules->at - length);
}

static bool take_if(struct rules *rules, char expected)
{
	if (rules->at >= rules->end || *rules->at != expected)
		return false;

	rules->at++;
	return true;
}

static const char *take_cell(struct rules *rules)
{
	if (rules->at + CELL > rules->end)
		return "";

	rules->at += CELL;
	return format("%u", cell_get(rules->at - CELL));
}

/*
 * Take the result that follows a key in a lookup table. It is either a cell after the end of the
 * string, or text with or without quotes.
 */
static const char *take_result(struct rules *rules)
{
	const char *text;

	if (take_if(rules, '\0'))
		return take_cell(rules);

	text = take_text(rules, take_if(rules, '\'') ? "'" : ",}");
	take_if(rules, '\'');
	take_if(rules, ',');

	return text;
}

/* Look @value up in a table "{key=result,...}", or return NULL. An empty key is the default. */
static const char *look_up(struct rules *rules, const char *value)
{
	const char *found = NULL, *otherwise = NULL;

	while (rules->at < rules->end && *rules->at && !take_if(rules, '}')) {
		const char *key = take_text(rules, "=,}"), *result = value;

		if (take_if(rules, '='))
			result = take_result(rules);
		else
			take_if(rules, ',');

		if (!*key)
			otherwise = otherwise ?: result;
		else if (!strcmp(key, value))
			found = found ?: result;
	}
	take_if(rules, '\0');

	return found ?: otherwise;
}

/* Returns the value that a rule sets: its own, one from its lookup table, or else @value. */
static const char *take_value(struct rules *rules, const char *value, bool numeric)
{
	if (take_if(rules, '{'))
		return look_up(rules, value);

	if (take_if(rules, '=')) {
		if (numeric && take_if(rules, '\0'))
			return take_cell(rules);
		take_if(rules, '\0');
		value = take_text(rules, "");
	}
	take_if(rules, '\0');

	return value;
}

/*
 * Apply a rule such as "+1-2=3!4". It switches fragment 1 on and 2 off, 3 on if @value is true, and
 * 4 on if @value is false.
 */
static void switch_fragments(struct node *tree, const char *rule, const char *value)
{
	bool yes = override_switches_on(value);

	while (*rule) {
		char sign = *rule, *end;
		unsigned long number = strtoul(rule + 1, &end, 0);
		const struct node *fragment = node_child(tree, format("fragment@%lu", number)) ?:
					      node_child(tree, format("fragment-%lu", number));
		struct node *body = node_child(fragment, "__overlay__") ?:
				    node_child(fragment, "__dormant__");
		bool on = sign == '+' || (sign != '-' && yes == (sign == '='));

		if (body)
			body->name = on ? "__overlay__" : "__dormant__";
		rule = end;
	}
}

static void set_cell(struct node *node, const char *name, size_t offset, uint32_t number,
		     const struct line *origin)
{
	const struct prop *old = prop_get(node, name);
	size_t size = old && old->size > offset + CELL ? old->size : offset + CELL;

	if (offset > MAX_OFFSET)
		return;
	cell_put(prop_set(node, name, NULL, size, origin)->data + offset, number);

	/* Setting "reg" renames the node, so that two uses of one overlay get a node each. */
	if (!strcmp(name, "reg") && !offset && strchr(node->name, '@'))
		node->name = format("%.*s@%x", (int)strcspn(node->name, "@"), node->name, number);
}

/*
 * Set a cell, a boolean or a string, as @kind says. The other kinds, which are bytes and numbers of
 * 8, 16 or 64 bits, never hold a pin and are ignored.
 */
static void set(struct node *node, const char *name, const char *kind, const char *value,
		const struct line *origin)
{
	uint64_t number;
	bool numeric = override_number(value, &number);

	if (*kind == ':' && numeric) {
		set_cell(node, name, atol(kind + 1), number, origin);
	} else if ((*kind == '?' || *kind == '!') && numeric) {
		prop_delete(node, name);
		if (!number == (*kind == '!'))
			prop_set(node, name, "", 0, origin);
	} else if (!*kind && !strcmp(name, "name")) {
		node->name = value;
	} else if (!*kind) {
		if (!strcmp(name, "status") && (numeric || !strcmp(value, "enable")))
			value = override_switches_on(value) ? "okay" : "disabled";
		prop_set(node, name, value, strlen(value) + 1, origin);
	}
}

/* @param is "name" or "name=value". Returns false if the tree has no such parameter. */
bool override_apply(struct node *tree, const char *param, const struct line *origin)
{
	char *given = allocated(strdup(param));
	const struct prop *list = prop_get(node_child(tree, "__overrides__"), strsep(&given, "="));
	struct rules rules;

	if (!list)
		return false;

	rules = (struct rules){ list->data, list->data + list->size };
	while (rules.at + CELL < rules.end) {
		uint32_t phandle = cell_get(rules.at);
		struct node *node = node_with_phandle(tree, phandle);
		const char *name, *kind, *value;

		rules.at += CELL;
		if (!phandle) {
			switch_fragments(tree, take_text(&rules, ""), given ?: OVERRIDE_NO_VALUE);
			take_if(&rules, '\0');
			continue;
		}

		name = take_text(&rules, ".;:#?![={");
		kind = take_text(&rules, "={");
		value = take_value(&rules, given ?: OVERRIDE_NO_VALUE, *kind && *kind != '[');
		if (node && value)
			set(node, name, kind, value, origin);
	}

	return true;
}
