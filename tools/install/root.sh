# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh

# This file is there while a first installation has not written its entry, so that another try
# is not taken for an upgrade. It holds the time of config.txt, and so lapses if that is changed.
# shellcheck disable=SC2034 # for the scripts that read this one
UNFINISHED=/var/lib/ks0108fb-unfinished

# With raspi-config's "overlay file system", each change to / is gone at the next boot.
refuse_passing_root() {
	if grep -Eq '(^| )(overlayroot=tmpfs|boot=overlay)' /proc/cmdline ||
		grep -Eq '^overlay(root)? / overlay .*upperdir=/(media/root-rw|upper)/' /proc/mounts; then
		cat >&2 <<-END
			This Pi runs with the overlay file system, so any change would be gone at the next
			boot, and nothing was changed. Run 'sudo raspi-config', choose Performance Options
			and Overlay File System, switch off both that and the boot partition's write
			protection, and reboot. You can switch them on again afterwards.
		END
		exit 1
	fi
}
