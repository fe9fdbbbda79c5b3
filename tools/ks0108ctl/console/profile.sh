# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# A KS0108 panel has no colours. Tell that to the programs of whoever logs in there, so
# that they mark a selection in reverse video.
if [ "${TERM-}" = linux ] && [ -e /usr/share/terminfo/l/linux-ks0108 ] &&
	[ -e "/run/ks0108ctl/$(tty | sed 's,.*/,,').old-font" ]; then
	export TERM=linux-ks0108
fi
