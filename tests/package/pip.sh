#!/bin/bash
# pip.sh: installs the Python package in three ways, each into a new environment that has nothing
# else. With ccache installed, the three builds compile the library only once.
source "$(dirname "$0")/common.sh"
unset PYTHONPATH
cd "$work"

# A repository of the files as they are now, so that uncommitted changes are tested too.
mkdir source tmp
(cd "$root" && git ls-files -z --cached --others --exclude-standard |
  tar --null --ignore-failed-read -T - -c) | tar -x -C source
git -C source init -q
git -C source add -A
git -C source -c user.name=test -c user.email=test@example.invalid commit -qm "Test the package"

# The same relative paths in every copy of the source make the same commands for ccache.
export TMPDIR=$work/tmp SKBUILD_BUILD_DIR=build/pip
if command -v ccache > /dev/null; then
  export CMAKE_C_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$work CCACHE_NOHASHDIR=1
fi

# try NAME WHAT: installs WHAT into the new environment NAME and uses it.
try() {
  python3 -m venv "$1"
  quietly "$1/bin/pip" install "$2"
  check "$1: import nearpath" "2 112186277816662845432" "$("$1/bin/python" -I -c '
import nearpath
graph = [("s", "a", 0.1), ("a", "t", 0.2), ("s", "t", 0.3)]
pair = nearpath.align("A" * 70, "A" * 35, match=0, mismatch=-1, gap_open=-1, gap_extend=-1)
print(nearpath.count(graph, max=0.3).lower, nearpath.count(pair, within=0, method="exact").lower)')"
  check_command "$1: the command" "$1/bin/nearpath"
}

try folder ./source
quietly folder/bin/pip wheel --wheel-dir wheels ./source
try wheel wheels/nearpath-*-abi3-*.whl
try repository "git+file://$work/source"
check "it is typed" "_native.pyi py.typed" \
  "$(cd wheel/lib/python*/site-packages/nearpath && echo *.pyi *.typed)"

rm -r source/build
mkdir nothing
PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$work/nothing \
  SKBUILD_CMAKE_DEFINE=PKG_CONFIG_USE_CMAKE_PREFIX_PATH=OFF \
  folder/bin/pip wheel --wheel-dir wheels ./source > refusal 2>&1 || true
check "a missing library is named" libgmp-dev "$(grep -o -m1 libgmp-dev refusal)"
finish
