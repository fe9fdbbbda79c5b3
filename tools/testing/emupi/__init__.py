# SPDX-License-Identifier: GPL-2.0-only
"""An emulated Raspberry Pi with a model of the panel on its GPIO lines."""
