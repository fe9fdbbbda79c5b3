// SPDX-License-Identifier: GPL-2.0-only
/* State and settings in sysfs, counters in debugfs. */
#include <linux/debugfs.h>
#include <linux/device.h>
#include <linux/sysfs.h>

#include "ks0108fb.h"

#define KS0108FB_MAX_FPS	1000
#define KS0108FB_MIN_REFRESH_MS	200
#define KS0108FB_MAX_REFRESH_MS	3600000

static const char *ks0108fb_state(const struct ks0108fb *fb)
{
	if (READ_ONCE(fb->panel.down) || !READ_ONCE(fb->running))
		return "not answering";

	return ks0108_panel_is_timed(&fb->panel) ? "timed" : "polling";
}

/* Wake those who poll() "state", if it has changed. */
void ks0108fb_notify_state(struct ks0108fb *fb)
{
	const char *state = ks0108fb_state(fb);

	lockdep_assert_held(&fb->mutex);
	if (state != fb->state)
		sysfs_notify(&fb->panel.dev->kobj, NULL, "state");
	fb->state = state;
}

static ssize_t state_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", ks0108fb_state(dev_get_drvdata(dev)));
}
static DEVICE_ATTR_RO(state);

static ssize_t timeouts_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(fb->panel.timeouts));
}
static DEVICE_ATTR_RO(timeouts);

static ssize_t recoveries_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(fb->panel.recoveries));
}
static DEVICE_ATTR_RO(recoveries);

static ssize_t pace_ns_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(fb->panel.pace.ns));
}
static DEVICE_ATTR_RO(pace_ns);

static ssize_t lost_bytes_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(fb->panel.lost_bytes));
}
static DEVICE_ATTR_RO(lost_bytes);

static ssize_t corrected_bytes_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(fb->panel.corrected_bytes));
}
static DEVICE_ATTR_RO(corrected_bytes);

/* fbdev's own "blank" file reads as empty on most kernels. */
static ssize_t blanked_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(fb->blanked));
}
static DEVICE_ATTR_RO(blanked);

static ssize_t max_fps_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(fb->max_fps));
}

static ssize_t max_fps_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);
	unsigned int fps;

	if (kstrtouint(buf, 10, &fps) || !fps || fps > KS0108FB_MAX_FPS)
		return -EINVAL;

	WRITE_ONCE(fb->max_fps, fps);
	return count;
}
static DEVICE_ATTR_RW(max_fps);

static ssize_t refresh_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(fb->refresh_ms));
}

static ssize_t refresh_ms_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	unsigned int ms;

	if (kstrtouint(buf, 10, &ms) || (ms && ms < KS0108FB_MIN_REFRESH_MS) ||
	    ms > KS0108FB_MAX_REFRESH_MS)
		return -EINVAL;

	ks0108fb_set_refresh(dev_get_drvdata(dev), ms);
	return count;
}
static DEVICE_ATTR_RW(refresh_ms);

static ssize_t dither_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%d\n", READ_ONCE(fb->format.dither));
}

static ssize_t dither_store(struct device *dev, struct device_attribute *attr, const char *buf,
			    size_t count)
{
	struct ks0108fb *fb = dev_get_drvdata(dev);
	bool dither;

	if (kstrtobool(buf, &dither))
		return -EINVAL;

	WRITE_ONCE(fb->format.dither, dither);
	ks0108fb_damage_all(fb);
	return count;
}
static DEVICE_ATTR_RW(dither);

static struct attribute *ks0108fb_attrs[] = {
	&dev_attr_state.attr,
	&dev_attr_timeouts.attr,
	&dev_attr_recoveries.attr,
	&dev_attr_pace_ns.attr,
	&dev_attr_lost_bytes.attr,
	&dev_attr_corrected_bytes.attr,
	&dev_attr_blanked.attr,
	&dev_attr_max_fps.attr,
	&dev_attr_refresh_ms.attr,
	&dev_attr_dither.attr,
	NULL
};

static const struct attribute_group ks0108fb_group = {
	.attrs = ks0108fb_attrs,
};

const struct attribute_group *ks0108fb_groups[] = { &ks0108fb_group, NULL };

static void ks0108fb_debugfs_remove(void *dir)
{
	debugfs_remove(dir);
}

int ks0108fb_debugfs_init(struct ks0108fb *fb)
{
	struct device *dev = fb->panel.dev;
	struct dentry *dir;
	char name[64];

	snprintf(name, sizeof(name), KS0108FB_NAME "-%s", dev_name(dev));
	dir = debugfs_create_dir(name, NULL);
	debugfs_create_u64("flushes", 0444, dir, &fb->flushes);
	debugfs_create_u64("writes", 0444, dir, &fb->panel.bus.writes);
	debugfs_create_u64("polls", 0444, dir, &fb->panel.bus.reads);
	debugfs_create_u64("plan_ns", 0444, dir, &fb->plan_ns);
	debugfs_create_u64("bus_ns", 0444, dir, &fb->bus_ns);

	return devm_add_action_or_reset(dev, ks0108fb_debugfs_remove, dir);
}
