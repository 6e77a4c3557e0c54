#!/usr/bin/env bash
# Puts the programs that judge the tests into .cache/, where the tests look. Installs no service.
set -euo pipefail
cd "$(dirname "$0")/.."
cache=$PWD/.cache
mkdir -p "$cache/peers"

# Prometheus 3, promtool, Helm and the oracles. Go rebuilds only what has changed.
(cd test/peers && go build -o "$cache/peers/" tool)

# Unpacks a Debian package into the folder of the same name in the cache.
unpack_package() (
  download=$(mktemp -d)
  trap 'rm -rf "$download"' EXIT
  chmod 777 "$download"
  cd "$download"
  apt-get download "$1" || { apt-get update && apt-get download "$1"; }
  dpkg -x "$1"_*.deb "$cache/$1"
)

# Debian's packages stand for Prometheus 2 and for VictoriaMetrics.
[ -x "$cache/prometheus/usr/bin/promtool" ] || unpack_package prometheus
[ -x "$cache/victoria-metrics/usr/bin/victoria-metrics" ] || unpack_package victoria-metrics

# Jinja renders the templates that Ansible and Salt would.
if [ ! -d "$cache/jinja/jinja2" ] || [ ! -d "$cache/jinja/yaml" ]; then
  python3 -m pip install --quiet --disable-pip-version-check --upgrade --target "$cache/jinja" \
    jinja2==3.1.6 pyyaml==6.0.3
fi

# OpenTofu evaluates Terraform's locals and templates.
if [ ! -x "$cache/opentofu/bin/tofu" ]; then
  micromamba create --quiet --yes --prefix "$cache/opentofu" --channel conda-forge opentofu=1.11
fi
