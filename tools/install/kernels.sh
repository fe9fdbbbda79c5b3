# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# Which kernels need the module, and whether it can be built for them.

OLDEST_KERNEL=6.1

# A Pi has several kinds of kernel installed, and boots the newest of the kind that suits it.
flavour_of() {
	case $1 in
	*-rpi-*) echo "rpi-${1##*-rpi-}" ;;
	*) echo "$1" | sed -E 's/^[0-9.]+(\+[a-z][a-z0-9.+]*)?(-[0-9]+)?-?//' ;;
	esac
}

# Oldest first. DKMS and the headers leave folders for kernels that are gone.
installed_kernels() {
	for list in /lib/modules/*/modules.order; do
		[ ! -e "$list" ] || basename "${list%/*}"
	done | sort -V
}

newest_like() {
	for each in $(installed_kernels); do
		[ "$(flavour_of "$each")" != "$(flavour_of "$1")" ] || echo "$each"
	done | tail -n 1
}

# Empty in a chroot, where the running kernel is another system's.
next_kernel() {
	newest_like "$(uname -r)"
}

# The card may move to another Pi, so take the newest of each kind, and the one that runs.
wanted_kernels() {
	for kernel in $(installed_kernels); do
		if [ "$kernel" = "$(newest_like "$kernel")" ] || [ "$kernel" = "$(uname -r)" ]; then
			echo "$kernel"
		fi
	done
}

has_headers() {
	[ -e "/lib/modules/$1/build/Makefile" ]
}

# A 32-bit system also lists the 64-bit kernel's headers, which it cannot install.
is_offered() {
	apt-cache show "$1" 2>/dev/null | grep -qx "Architecture: $(dpkg --print-architecture)"
}

# The package with this kernel's headers, if there is one to be had.
headers_for() {
	if is_offered "linux-headers-$1"; then
		echo "linux-headers-$1"
	elif dpkg -L raspberrypi-kernel 2>/dev/null | grep -qF "/modules/$1/" &&
		is_offered raspberrypi-kernel-headers; then
		echo raspberrypi-kernel-headers
	fi
}

# The packages that bring the headers of each later kernel.
lasting_headers() {
	# shellcheck disable=SC2016 # dpkg's own syntax
	dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n \
		-e 's/^installed linux-image-\([a-z]\)/linux-headers-\1/p' \
		-e 's/^installed raspberrypi-kernel$/raspberrypi-kernel-headers/p' |
		while read -r package; do
			! is_offered "$package" || echo "$package"
		done
}

# What arm_64bit=0 would make this Pi boot. A Pi 5 has no such kernel.
kernel_for_32_bits() {
	case $(tr '\0' ' ' 2>/dev/null </sys/firmware/devicetree/base/compatible) in
	*brcm,bcm2711*) echo kernel7l.img ;;
	*brcm,bcm283[67]*) echo kernel7.img ;;
	esac
}

# Prints why no module can be built for the kernel that boots next, if so. $1 is the boot folder.
find_obstacle() {
	next=$(next_kernel)
	if [ -z "$next" ]; then
		for kernel in $(wanted_kernels); do
			! has_headers "$kernel" && [ -z "$(headers_for "$kernel")" ] || return 0
		done
		echo "There is no installed kernel whose headers can be had."
	elif [ "$(uname -m)" = aarch64 ] && [ "$(dpkg --print-architecture)" != arm64 ]; then
		echo "This 32-bit system runs a 64-bit kernel, $next, and cannot build for it."
		image=$(kernel_for_32_bits)
		if [ "$image" ] && [ -s "$1/$image" ]; then
			echo "Put the line arm_64bit=0 at the top of $1/config.txt, take out any"
			echo "arm_64bit=1, and reboot. Or use the 64-bit Raspberry Pi OS."
		else
			echo "It has no 32-bit kernel for this Pi, so use the 64-bit Raspberry Pi OS."
		fi
	elif dpkg --compare-versions "${next%%[!0-9.]*}" lt $OLDEST_KERNEL; then
		echo "The driver needs kernel $OLDEST_KERNEL or later, and this Pi boots $next."
		echo "Run 'sudo apt full-upgrade', or use a newer Raspberry Pi OS."
	elif ! has_headers "$next" && [ -z "$(headers_for "$next")" ]; then
		echo "apt has no headers for $next, the kernel that boots next."
		echo "Check the network, run 'sudo apt full-upgrade', and try again. A kernel from"
		echo "rpi-update has no headers at all."
	fi
}
