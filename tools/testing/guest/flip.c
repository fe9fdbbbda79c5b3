// SPDX-License-Identifier: GPL-2.0-only
/*
 * Opens /dev/dri/card0 and flips stripes until killed, whether the card is there or not.
 * With an argument, it is killed in its first flip, having asked that its picture may stay.
 */
#include <drm/drm.h>
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

/* Debian 12's headers lack it. */
#define CLOSEFB	DRM_IOWR(0xd0, uint64_t)

struct buffer {
	struct drm_mode_create_dumb dumb;
	struct drm_mode_fb_cmd fb;
	char *pixels;
};

static sigjmp_buf gone;

static void on_bus_error(int number)
{
	siglongjmp(gone, 1);
}

static void make_buffer(int fd, const struct drm_mode_modeinfo *mode, struct buffer *buffer)
{
	struct drm_mode_create_dumb *dumb = &buffer->dumb;
	struct drm_mode_map_dumb map = { };

	*dumb = (struct drm_mode_create_dumb){ mode->vdisplay, mode->hdisplay, 32 };
	ioctl(fd, DRM_IOCTL_MODE_CREATE_DUMB, dumb);
	buffer->fb = (struct drm_mode_fb_cmd){
		0, dumb->width, dumb->height, dumb->pitch, 32, 24, dumb->handle
	};
	ioctl(fd, DRM_IOCTL_MODE_ADDFB, &buffer->fb);
	map.handle = dumb->handle;
	ioctl(fd, DRM_IOCTL_MODE_MAP_DUMB, &map);
	buffer->pixels = mmap(NULL, dumb->size, PROT_WRITE, MAP_SHARED, fd, map.offset);
}

static void flip(int fd, uint32_t crtc, struct buffer *buffers)
{
	struct drm_mode_crtc_page_flip request = { crtc, .flags = DRM_MODE_PAGE_FLIP_EVENT };
	struct drm_event_vblank event;
	struct buffer *back;
	int n = 0;

	do {
		back = &buffers[++n % 2];
		if (back->pixels == MAP_FAILED || sigsetjmp(gone, 1))
			return;
		memset(back->pixels, 0xff, back->dumb.pitch * (1 + n % 4));
		memset(back->pixels + back->dumb.pitch * (1 + n % 4), 0, back->dumb.pitch * 4);
		request.fb_id = back->fb.fb_id;
	} while (!ioctl(fd, DRM_IOCTL_MODE_PAGE_FLIP, &request) &&
		 read(fd, &event, sizeof(event)) > 0);
}

static void die_in_flip(int fd, uint32_t crtc, struct buffer *buffers)
{
	ioctl(fd, DRM_IOCTL_MODE_PAGE_FLIP,
	      &(struct drm_mode_crtc_page_flip){ crtc, buffers[1].fb.fb_id });
	for (int n = 0; n < 2; n++)
		ioctl(fd, CLOSEFB, &(uint64_t){ buffers[n].fb.fb_id });
	kill(getpid(), SIGKILL);
}

/* It carries on after errors: a stale file is what it is there to use. */
static void use(int fd, void (*then)(int fd, uint32_t crtc, struct buffer *buffers))
{
	struct drm_mode_modeinfo mode = { };
	uint32_t crtc = 0, connector = 0;
	struct drm_mode_card_res card = {
		.crtc_id_ptr = (uintptr_t)&crtc, .count_crtcs = 1,
		.connector_id_ptr = (uintptr_t)&connector, .count_connectors = 1,
	};
	struct buffer buffers[2];

	ioctl(fd, DRM_IOCTL_MODE_GETRESOURCES, &card);
	/* The first call has the modes listed. */
	for (int n = 0; n < 2; n++)
		ioctl(fd, DRM_IOCTL_MODE_GETCONNECTOR, &(struct drm_mode_get_connector){
		      .modes_ptr = (uintptr_t)&mode, .count_modes = n, .connector_id = connector });
	for (int n = 0; n < 2; n++)
		make_buffer(fd, &mode, &buffers[n]);

	ioctl(fd, DRM_IOCTL_MODE_SETCRTC, &(struct drm_mode_crtc){
	      (uintptr_t)&connector, 1, crtc, buffers[0].fb.fb_id, .mode_valid = 1, .mode = mode });
	then(fd, crtc, buffers);

	close(fd);
	for (int n = 0; n < 2; n++)
		munmap(buffers[n].pixels, buffers[n].dumb.size);
}

int main(int argc, char **argv)
{
	signal(SIGBUS, on_bus_error);

	for (;; usleep(5000))
		use(open("/dev/dri/card0", O_RDWR), argc > 1 ? die_in_flip : flip);
}
