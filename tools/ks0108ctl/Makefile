# SPDX-License-Identifier: GPL-2.0-only
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g
CTL_VERSION ?= unknown
OVERLAY := ../../dts/ks0108-overlay.dts
BACKPACK := ../../dts/ks0108-mcp23017-overlay.dts

PACKAGES := freetype2 libgpiod GraphicsMagick libjpeg libpng zlib
LDLIBS ?= $(shell $(PKG_CONFIG) --libs $(PACKAGES) 2>/dev/null) -lfdt -lgif -lunistring
GPIOD := $(firstword $(subst ., ,$(shell $(PKG_CONFIG) --modversion libgpiod 2>/dev/null)))
SOURCES := $(filter-out wiring/gpio-%,$(wildcard *.c */*.c)) wiring/gpio-v$(or $(GPIOD),1).c

# An overlay is the one list of its parameters. A "=" marks those that need a value.
VALUED := pin_.*|busy_ns|timing|reverse_mask|rotate|depth|node_name|width|height|addr|bus
parameters = $(shell sed -n '/__overrides__/,$$s/^\t\t\([a-z0-9_]*\) = .*/\1/p' $(1) | \
	sed -E 's/^($(VALUED))$$/&=/')

ks0108ctl: $(SOURCES) $(wildcard *.h */*.h) $(OVERLAY) $(BACKPACK) | has-libraries
	$(CC) -std=gnu11 -Wall -Wextra -I. -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
		-DVERSION='"$(CTL_VERSION)"' -DPARAMETERS='" $(call parameters,$(OVERLAY)) "' \
		-DBACKPACK_PARAMETERS='" $(call parameters,$(BACKPACK)) "' $(CPPFLAGS) $(CFLAGS) \
		$(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null) $(LDFLAGS) -o $@ $(SOURCES) \
		$(LDLIBS)

.PHONY: has-libraries
has-libraries:
	@$(PKG_CONFIG) --exists $(PACKAGES) && printf '#include <%s.h>\n' gif_lib libfdt uninorm | \
		$(CC) $(CPPFLAGS) -E - >/dev/null || { echo 'ks0108ctl needs the packages that' \
		'"tools/need-packages tool" installs.' >&2; exit 1; }

# The files for the console, as a package has them below DESTDIR.
SYSTEM_TYPES := $(DESTDIR)/usr/share/terminfo
PANEL_TYPES := $(DESTDIR)/usr/share/ks0108ctl/terminfo

.PHONY: console-files
console-files:
	install -D -m 644 console/profile.sh $(DESTDIR)/etc/profile.d/ks0108ctl.sh
	mkdir -p $(SYSTEM_TYPES) $(addprefix $(PANEL_TYPES)/,l s t)
	tic -x -o $(SYSTEM_TYPES) console/ks0108.terminfo
	ln -sfr $(SYSTEM_TYPES)/l/linux-ks0108 $(PANEL_TYPES)/l/linux
	for type in s/screen s/screen-256color s/screen.linux t/tmux t/tmux-256color; do \
		ln -sfr $(SYSTEM_TYPES)/s/screen-ks0108 $(PANEL_TYPES)/$$type || exit; \
	done
