# SPDX-License-Identifier: BSD-2-Clause
"""Sphinx's settings for the manual."""

project: str = "gaslink"
author: str = "The gaslink authors"
html_title: str = "gaslink"
html_show_copyright: bool = False
html_theme_options: dict[str, str] = {"page_width": "1100px"}

# Most literal blocks are commands or their output; the others name their language.
highlight_language: str = "none"
# Options begin with two hyphens, which must not become a dash.
smartquotes: bool = False
