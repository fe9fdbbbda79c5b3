# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh

# apt-get, once no other program has one of its locks. apt's own option for this covers
# only one of them. After a first boot, the daily update often has them for minutes.
patient_apt() (
	errors=$(mktemp)
	trap 'rm -f "$errors"' EXIT
	sudo=
	[ "$(id -u)" = 0 ] || sudo=sudo
	told=

	until $sudo env LC_ALL=C.UTF-8 LANGUAGE= DEBIAN_FRONTEND=noninteractive \
		apt-get --yes --quiet "$@" 2>"$errors"; do
		if ! holder=$(grep -m 1 '^E: Could not get lock' "$errors"); then
			cat "$errors" >&2
			return 1
		fi
		[ "$told" ] || printf '%s\n  %s\n' \
			"Waiting for another program to finish with apt; Ctrl-C gives up." "${holder#E: }"
		told=yes
		sleep 2
	done
	cat "$errors" >&2
)

# Fetch apt's lists of packages, unless the script that started this one has. One unreachable
# archive need not stop us; installing says so if it matters.
update_lists() {
	[ "${KS0108_LISTS_UPDATED-}" ] || patient_apt -qq update || true
	export KS0108_LISTS_UPDATED=yes
}

install_packages() {
	patient_apt install --no-install-recommends -o Dpkg::Progress=true "$@"
}

is_installed() {
	# shellcheck disable=SC2016 # dpkg's own syntax
	dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | grep -qx installed
}
