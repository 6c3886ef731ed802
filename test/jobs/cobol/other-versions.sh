#!/usr/bin/env bash
# Runs the COBOL tests with GnuCOBOL 3.2 and 4, each unpacked in a temporary folder. One that is not on offer is skipped.
set -euo pipefail
cd "$(dirname "$0")/../../.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export RECFS_COBOL_CACHE=$scratch/cache
npm run --silent build

# The arguments are the version, the folder of its cobc, and the settings that it needs there.
test_with() (
  export PATH=$2:$PATH "${@:3}"
  [[ $(cobc --version) == "cobc (GnuCOBOL) $1"* ]]
  npx vitest run test/jobs/cobol
)

if command -v micromamba >/dev/null; then
  home=$scratch/3.2
  micromamba create --quiet --yes --prefix "$home" --override-channels --channel conda-forge gnucobol=3.2
  # This cobc names a C compiler that was only on the machine that built it.
  test_with 3.2 "$home/bin" "COB_CC=$(echo "$home"/bin/*-conda-linux-gnu-cc)"
else
  echo 'GnuCOBOL 3.2 is skipped: it comes from conda-forge, and micromamba is not installed.'
fi

# Debian's gnucobol4 cannot be installed beside its gnucobol3.
if (cd "$scratch" && apt-get download -qq gnucobol4 libcob5 libcob5-dev); then
  home=$scratch/4
  for package in "$scratch"/*.deb; do dpkg -x "$package" "$home"; done
  libraries=$(echo "$home"/usr/lib/*-linux-gnu)
  test_with 4.0 "$home/usr/bin" "LD_LIBRARY_PATH=$libraries" "COB_LIBS=-L$libraries -lcob -lm" \
    "CPATH=$home/usr/include" "COB_CONFIG_DIR=$home/etc/gnucobol"
else
  echo 'GnuCOBOL 4 is skipped: apt does not offer gnucobol4.'
fi
