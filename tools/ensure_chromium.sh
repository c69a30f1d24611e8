#!/bin/sh
# Makes sure that the browser tests have a Chromium: one on PATH, else Debian's, else Playwright's.
set -eu
python=$1

on_path() {
    "$python" -c 'import sys, tools.driving as d; sys.exit(d.chromium_on_path() is None)'
}

on_path && exit 0
if [ "$(id -u)" = 0 ] && [ -f /etc/debian_version ]; then
    apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium && exit 0
fi
"$python" -m playwright install chromium
