// SPDX-License-Identifier: GPL-2.0-only
/*
 * When the panel is updated: after damage, to watch over it, and in a panic.
 *
 * All damage goes out through deferred I/O's delayed work, because that is
 * what fsync() hurries and waits for. The rate limits are its delay.
 */
#include <linux/backlight.h>
#include <linux/math64.h>
#include <linux/panic_notifier.h>

#include "compat.h"
#include "ks0108fb.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

#define KS0108FB_DEFAULT_FPS		30
#define KS0108FB_CHECK_MS		500

/* These heal any damage within 2 s, and within 10 s. */
#define KS0108FB_QUICK_REFRESH_MS	1920
#define KS0108FB_SLOW_REFRESH_MS	8000

/* The bus gets one part in this many of a CPU's time. */
#define KS0108FB_SHARE			3

static const struct ks0108_rect ks0108fb_no_damage = { .x1 = U32_MAX, .y1 = U32_MAX };

static struct ks0108_rect ks0108fb_whole(const struct ks0108fb *fb)
{
	return (struct ks0108_rect){ .x2 = fb->info->var.xres, .y2 = fb->info->var.yres };
}

static void ks0108fb_plan(struct ks0108fb *fb, const struct ks0108_format *format,
			  const struct ks0108_rect *rect, bool on)
{
	ks0108_frame_convert(format, fb->info->screen_buffer, rect, fb->columns);
	ks0108_panel_set_picture(&fb->panel, fb->columns);
	ks0108_panel_set_on(&fb->panel, on);
}

/* The jiffies until a flush may start. */
unsigned long ks0108fb_flush_delay(struct ks0108fb *fb)
{
	unsigned long flags;
	s64 ns;

	spin_lock_irqsave(&fb->lock, flags);
	ns = fb->next_flush - ks0108_bus_now();
	spin_unlock_irqrestore(&fb->lock, flags);

	return ns > 0 ? DIV_ROUND_UP_ULL(ns, TICK_NSEC) : 0;
}

static void ks0108fb_add_damage(struct ks0108fb *fb, const struct ks0108_rect *rect)
{
	unsigned long flags;

	spin_lock_irqsave(&fb->lock, flags);
	fb->damage.x1 = min(fb->damage.x1, rect->x1);
	fb->damage.y1 = min(fb->damage.y1, rect->y1);
	fb->damage.x2 = max(fb->damage.x2, rect->x2);
	fb->damage.y2 = max(fb->damage.y2, rect->y2);
	spin_unlock_irqrestore(&fb->lock, flags);
}

/**
 * ks0108fb_damage() - have changed pixels sent; callable from any context
 * @fb: the panel
 * @rect: what changed, within the screen
 * @settle: jiffies to wait at least, if more drawing is about to follow
 */
void ks0108fb_damage(struct ks0108fb *fb, const struct ks0108_rect *rect, unsigned long settle)
{
	if (unlikely(fb->panel.atomic)) {
		ks0108fb_plan(fb, &fb->format, rect, !fb->blanked);
		ks0108_panel_update(&fb->panel);
		return;
	}

	ks0108fb_add_damage(fb, rect);
	schedule_delayed_work(&fb->info->deferred_work, max(settle, ks0108fb_flush_delay(fb)));
}

void ks0108fb_damage_all(struct ks0108fb *fb)
{
	struct ks0108_rect whole = ks0108fb_whole(fb);

	ks0108fb_damage(fb, &whole, 0);
}

static unsigned long ks0108fb_refresh_step(const struct ks0108fb *fb)
{
	return msecs_to_jiffies(DIV_ROUND_UP(fb->refresh_ms, KS0108_PAGES));
}

static bool ks0108fb_refreshing(const struct ks0108fb *fb)
{
	return fb->refresh_ms && fb->panel.on;
}

static unsigned long ks0108fb_jiffies_until(unsigned long then)
{
	return max_t(long, then - jiffies, 0);
}

static void ks0108fb_schedule_care(struct ks0108fb *fb)
{
	unsigned long check = msecs_to_jiffies(KS0108FB_CHECK_MS), delay = ULONG_MAX;

	/* Drawing puts it off, but only so far: a drained bus can pass for a panel in an update. */
	if (fb->panel.readable && fb->panel.on)
		delay = min(check, ks0108fb_jiffies_until(fb->panel.watch_at + check));
	if (fb->panel.down)
		delay = min(delay, ks0108fb_jiffies_until(fb->panel.retry_at));
	if (ks0108fb_refreshing(fb))
		delay = min(delay, ks0108fb_jiffies_until(fb->refresh_at));

	if (delay == ULONG_MAX)
		cancel_delayed_work(&fb->care);
	else
		mod_delayed_work(fb->wq, &fb->care, delay);
}

/* The quick one would keep a GPIO expander's bus busy all the time. */
static unsigned int ks0108fb_default_refresh_ms(const struct ks0108_panel *panel)
{
	return panel->readable && !panel->bus.can_sleep ? KS0108FB_QUICK_REFRESH_MS :
							  KS0108FB_SLOW_REFRESH_MS;
}

/* Returns the time that it took. */
static u64 ks0108fb_update(struct ks0108fb *fb)
{
	u64 start = ks0108_bus_now(), ns;

	ks0108fb_sync_result(fb, ks0108_panel_update(&fb->panel));
	ns = ks0108_bus_now() - start;
	fb->bus_ns += ns;

	if (!fb->refresh_chosen)
		WRITE_ONCE(fb->refresh_ms, ks0108fb_default_refresh_ms(&fb->panel));
	ks0108fb_notify_state(fb);

	return ns;
}

static void ks0108fb_flush(struct ks0108fb *fb)
{
	u64 writes = fb->panel.bus.writes, reads = fb->panel.bus.reads;
	u64 period = NSEC_PER_SEC / READ_ONCE(fb->max_fps);
	u64 start = ks0108_bus_now(), share, plan_ns, bus_ns;
	bool was_on = fb->panel.on, on;
	struct ks0108_format format;
	struct ks0108_rect damage;

	spin_lock_irq(&fb->lock);
	format = fb->format;
	on = !fb->blanked;
	damage = fb->damage;
	fb->damage = ks0108fb_no_damage;
	if (ks0108fb_sync_closing(fb))
		fb->turn = fb->next_flush;
	/*
	 * Count from when this flush was due, so that late timers do not lower
	 * the rate. One that comes early, having been scheduled before the cost
	 * of the last was known, makes up for it, and so does close(). fsync()
	 * runs up no more debt.
	 */
	fb->next_flush = clamp(fb->next_flush, start - min_t(u64, start, 2 * TICK_NSEC),
			       max(fb->turn, start + KS0108FB_SHARE * fb->last_flush_ns)) + period;
	spin_unlock_irq(&fb->lock);

	ks0108fb_plan(fb, &format, &damage, on);
	plan_ns = ks0108_bus_now() - start;
	bus_ns = ks0108fb_update(fb);

	fb->last_flush_ns = plan_ns + bus_ns;
	share = KS0108FB_SHARE * fb->last_flush_ns + TICK_NSEC;
	spin_lock_irq(&fb->lock);
	fb->next_flush += max(share, period) - period;
	spin_unlock_irq(&fb->lock);

	if (on && !was_on) {
		fb->refresh_at = jiffies + ks0108fb_refresh_step(fb);
		backlight_enable(fb->backlight);
	} else if (!on && was_on) {
		backlight_disable(fb->backlight);
	}
	ks0108fb_schedule_care(fb);

	fb->flushes++;
	fb->plan_ns += plan_ns;
	trace_ks0108fb_flush(fb->info->node, fb->panel.bus.writes - writes,
			     fb->panel.bus.reads - reads, plan_ns, bus_ns, fb->failed ? -EIO : 0);
}

static void ks0108fb_flush_work(struct work_struct *work)
{
	struct ks0108fb *fb = container_of(work, struct ks0108fb, flush);

	mutex_lock(&fb->mutex);
	if (fb->running)
		ks0108fb_flush(fb);
	mutex_unlock(&fb->mutex);
}

static void ks0108fb_deferred_io(struct fb_info *info, struct list_head *pages)
{
	struct ks0108fb *fb = info->par;
	struct ks0108_rect whole = ks0108fb_whole(fb);
	struct fb_deferred_io_pageref *pageref;

	list_for_each_entry(pageref, pages, list)
		ks0108_protect_again(READ_ONCE(fb->mapping), pageref);

	/* A page is most of the screen, and the plan finds what really changed. */
	if (!list_empty(pages))
		ks0108fb_add_damage(fb, &whole);

	/* Spinning here would hold up every other user of the system's work queue. */
	queue_work(fb->wq, &fb->flush);
	flush_work(&fb->flush);
}

static void ks0108fb_care(struct ks0108fb *fb)
{
	bool refresh = ks0108fb_refreshing(fb) && time_after_eq(jiffies, fb->refresh_at);
	u64 ns;

	ks0108_panel_care(&fb->panel, refresh);
	ns = ks0108fb_update(fb);

	if (refresh) {
		unsigned long soonest = jiffies + 1 + nsecs_to_jiffies((KS0108FB_SHARE - 1) * ns);

		/* Keep the beat, unless it was missed or would take more than the share. */
		fb->refresh_at += ks0108fb_refresh_step(fb);
		if (time_before(fb->refresh_at, soonest))
			fb->refresh_at = soonest;
	}
	ks0108fb_schedule_care(fb);

	/* Under a flood, this counts towards the share too. */
	spin_lock_irq(&fb->lock);
	if (delayed_work_pending(&fb->info->deferred_work))
		fb->next_flush += KS0108FB_SHARE * ns;
	spin_unlock_irq(&fb->lock);
}

static void ks0108fb_care_work(struct work_struct *work)
{
	struct ks0108fb *fb = container_of(work, struct ks0108fb, care.work);

	mutex_lock(&fb->mutex);
	if (fb->running)
		ks0108fb_care(fb);
	mutex_unlock(&fb->mutex);
}

void ks0108fb_set_refresh(struct ks0108fb *fb, unsigned int ms)
{
	mutex_lock(&fb->mutex);
	fb->refresh_chosen = true;
	WRITE_ONCE(fb->refresh_ms, ms);
	fb->refresh_at = jiffies + ks0108fb_refresh_step(fb);
	if (fb->running)
		ks0108fb_schedule_care(fb);
	mutex_unlock(&fb->mutex);
}

/* No work will run again, and more lines are still to be printed: draw in line from now on. */
static int ks0108fb_panic(struct notifier_block *block, unsigned long event, void *text)
{
	struct ks0108fb *fb = container_of(block, struct ks0108fb, panic);

	if (ks0108_panel_seize(&fb->panel))
		ks0108fb_damage_all(fb);

	return NOTIFY_DONE;
}

/* The panel has power: show the picture, and keep it there. */
void ks0108fb_flush_start(struct ks0108fb *fb)
{
	struct ks0108_rect whole = ks0108fb_whole(fb);

	mutex_lock(&fb->mutex);
	ks0108_panel_start(&fb->panel);
	WRITE_ONCE(fb->running, true);
	ks0108fb_add_damage(fb, &whole);
	ks0108fb_flush(fb);
	atomic_notifier_chain_register(&panic_notifier_list, &fb->panic);
	mutex_unlock(&fb->mutex);
}

/* Switch the display off and leave the bus alone. Drawing goes on, into memory. */
void ks0108fb_flush_stop(struct ks0108fb *fb)
{
	mutex_lock(&fb->mutex);
	atomic_notifier_chain_unregister(&panic_notifier_list, &fb->panic);
	WRITE_ONCE(fb->running, false);
	ks0108fb_notify_state(fb);
	ks0108fb_sync_result(fb, -EIO);
	backlight_disable(fb->backlight);
	ks0108_panel_stop(&fb->panel);
	mutex_unlock(&fb->mutex);

	cancel_delayed_work_sync(&fb->care);
}

int ks0108fb_flush_init(struct ks0108fb *fb)
{
	int ret;

	spin_lock_init(&fb->lock);
	mutex_init(&fb->mutex);
	INIT_WORK(&fb->flush, ks0108fb_flush_work);
	INIT_DELAYED_WORK(&fb->care, ks0108fb_care_work);
	fb->panic.notifier_call = ks0108fb_panic;
	fb->max_fps = KS0108FB_DEFAULT_FPS;
	fb->damage = ks0108fb_no_damage;

	fb->wq = alloc_ordered_workqueue(KS0108FB_NAME, 0);
	if (!fb->wq)
		return -ENOMEM;

	fb->defio.deferred_io = ks0108fb_deferred_io;
	fb->info->fbdefio = &fb->defio;
	ret = fb_deferred_io_init(fb->info);
	if (ret)
		destroy_workqueue(fb->wq);

	return ret;
}

void ks0108fb_flush_exit(struct ks0108fb *fb)
{
	fb_deferred_io_cleanup(fb->info);
	destroy_workqueue(fb->wq);
}
