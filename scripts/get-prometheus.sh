#!/usr/bin/env bash
# Unpacks Debian's prometheus and promtool into .cache/, where the tests look. Installs no service.
set -euo pipefail
cd "$(dirname "$0")/.."
[ -x .cache/prometheus/usr/bin/promtool ] && exit 0

download=$(mktemp -d)
trap 'rm -rf "$download"' EXIT
chmod 777 "$download"
(cd "$download" && { apt-get download prometheus || { apt-get update && apt-get download prometheus; }; })
mkdir -p .cache
dpkg -x "$download"/prometheus_*.deb .cache/prometheus
