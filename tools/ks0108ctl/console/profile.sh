# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# A KS0108 panel has no colours. Tell that to the programs of whoever logs in there, so
# that they mark a selection in reverse video. In this folder the usual types of terminal
# have none, so TERM can stay "linux" for a .bashrc that asks, and tmux can set its own.
if [ "${TERM-}" = linux ] && [ -d /usr/share/ks0108ctl/terminfo ] &&
	[ -e "/run/ks0108ctl/$(tty | sed 's,.*/,,').old-font" ]; then
	export TERMINFO=/usr/share/ks0108ctl/terminfo
fi

# sudo passes TERM on, but not TERMINFO. So from bash's first prompt on, TERM says it too.
if [ "${TERMINFO-}" = /usr/share/ks0108ctl/terminfo ] && [ -n "${BASH-}" ]; then
	# shellcheck disable=SC2034 # it is used at the prompt
	case $TERM in
	linux) ks0108_term=linux-ks0108 ;;
	screen-ks0108-wide) ;;
	screen* | tmux*) ks0108_term=screen-ks0108 ;;
	esac
	# A .bashrc that sets this variable replaces only the first of the list.
	eval 'PROMPT_COMMAND=("${PROMPT_COMMAND[@]-}" "TERM=\${ks0108_term:-\$TERM} ks0108_term=")'
fi
