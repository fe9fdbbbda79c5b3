// SPDX-License-Identifier: GPL-2.0-only
/* Keys from an input device. The device is grabbed, so that they do not reach the console too. */
#include <errno.h>
#include <fcntl.h>
#include <linux/input.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "input/keys.h"

#define LONG_BITS	(8 * sizeof(long))
/* A key that is down for this long is taken to be a switch, which may never be released. */
#define LONGEST_HOLD_MS	10000

/* A set of keys or of axes, as the kernel reports it. */
struct codes {
	unsigned long bits[howmany(KEY_CNT, LONG_BITS)];
};

static const struct binding {
	int code;
	enum action action;
} bindings[] = {
	{ KEY_UP, GO_UP }, { KEY_DOWN, GO_DOWN },
	{ KEY_ENTER, CHOOSE }, { KEY_KPENTER, CHOOSE }, { KEY_RIGHT, CHOOSE },
	{ KEY_OK, CHOOSE }, { KEY_SELECT, CHOOSE },
	{ KEY_ESC, GO_BACK }, { KEY_BACKSPACE, GO_BACK }, { KEY_LEFT, GO_BACK },
	{ KEY_BACK, GO_BACK },
};

/* Returns how many codes are in the set that @request reports, and stores the set in @codes. */
static int ask(int fd, unsigned long request, struct codes *codes)
{
	int count = 0;

	*codes = (struct codes){ };
	ioctl(fd, request, codes);
	for (size_t i = 0; i < ARRAY_SIZE(codes->bits); i++)
		count += __builtin_popcountl(codes->bits[i]);

	return count;
}

static bool has(const struct codes *codes, int code)
{
	return codes->bits[code / LONG_BITS] >> code % LONG_BITS & 1;
}

static bool is_held(const struct device *device)
{
	struct codes down;

	return ask(device->fd, EVIOCGKEY(sizeof(down)), &down);
}

/*
 * Grab the device, unless a key is down: whoever saw that key pressed must see it released too, or
 * it would repeat for ever. Returns false on an error.
 */
static bool grab(struct device *device)
{
	if (is_held(device))
		return true;

	device->grabbed = !ioctl(device->fd, EVIOCGRAB, 1);
	return device->grabbed;
}

/* A knob has one axis and no keys, unlike a mouse, a joystick or a touch screen. */
static bool is_useful(struct device *device)
{
	struct codes keys, relative, absolute;
	struct input_absinfo axis = { };

	if (ask(device->fd, EVIOCGBIT(EV_KEY, sizeof(keys)), &keys)) {
		for (size_t i = 0; i < ARRAY_SIZE(bindings); i++)
			if (has(&keys, bindings[i].code))
				return true;
		return false;
	}

	device->is_knob = ask(device->fd, EVIOCGBIT(EV_REL, sizeof(relative)), &relative) +
			  ask(device->fd, EVIOCGBIT(EV_ABS, sizeof(absolute)), &absolute) == 1;
	for (int code = 0; code < ABS_CNT; code++)
		if (has(&absolute, code))
			ioctl(device->fd, EVIOCGABS(code), &axis);
	device->position = axis.value;
	device->steps = axis.maximum - axis.minimum;

	return device->is_knob;
}

/* Returns 0 or a negative errno. @device->fd is -1 then, and for a device of another kind. */
int device_open(struct device *device, const char *path)
{
	int error = 0;

	*device = (struct device){ .fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) };
	if (device->fd < 0)
		return -errno;

	if (is_useful(device)) {
		if (grab(device))
			return 0;
		error = -errno;
	}
	close(device->fd);
	device->fd = -1;

	return error;
}

static enum action press(struct device *device, const struct input_event *event)
{
	bool repeated = event->value > 1;

	if (event->code == KEY_LEFTCTRL || event->code == KEY_RIGHTCTRL)
		device->ctrl = event->value;
	if (!event->value)
		return NO_ACTION;
	if (event->code == KEY_C && device->ctrl)
		return INTERRUPT;

	for (const struct binding *each = bindings; each < bindings + ARRAY_SIZE(bindings); each++)
		if (each->code == event->code &&
		    (!repeated || each->action == GO_UP || each->action == GO_DOWN))
			return each->action;

	return NO_ACTION;
}

/* A jump of more than half the range is a step across the place where the count starts again. */
static void move_to(struct device *device, int position)
{
	int change = position - device->position;

	if (abs(change) > 1 && abs(change) > device->steps / 2)
		change = change > 0 ? -1 : 1;
	device->turned += change;
	device->position = position;
}

/* Returns the next of the steps that a knob has been turned by. */
enum action device_take_turn(struct device *device)
{
	int step = (device->turned > 0) - (device->turned < 0);

	device->turned -= step;
	return !step ? NO_ACTION : step > 0 ? GO_DOWN : GO_UP;
}

/* Take one event. A device that has been unplugged is closed. */
enum action device_read(struct device *device)
{
	struct input_event event;

	if (read(device->fd, &event, sizeof(event)) != sizeof(event)) {
		if (errno != EAGAIN)
			device_close(device);
	} else if (!device->grabbed) {
		grab(device);
	} else if (event.type == EV_KEY) {
		return press(device, &event);
	} else if (device->is_knob && event.type == EV_REL) {
		device->turned += event.value;
	} else if (device->is_knob && event.type == EV_ABS) {
		move_to(device, event.value);
	}

	return NO_ACTION;
}

/* Let the device go once its keys are up, or the last one would repeat into the console. */
void device_close(struct device *device)
{
	struct pollfd events = { .fd = device->fd, .events = POLLIN };
	int64_t end = now_ms() + LONGEST_HOLD_MS;
	struct input_event event;

	while (device->grabbed && is_held(device) && poll(&events, 1, MAX(end - now_ms(), 0)) > 0 &&
	       read(device->fd, &event, sizeof(event)) > 0)
		;
	close(device->fd);
	*device = (struct device){ .fd = -1 };
}
