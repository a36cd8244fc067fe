#!/bin/bash
# pip.sh: installs the Python package in three ways, each into a new environment that has nothing
# else: from a folder, from a repository, and from the wheel of `make wheel`. With ccache installed,
# the library is compiled once at most, and not at all if a build/ with the same flags has it cached.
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
export TMPDIR=$work/tmp SKBUILD_BUILD_DIR=build
# CMake's own choice. pip would take Python's name for the same compiler, and miss the cache.
export CC=${CC:-cc}
if command -v ccache > /dev/null; then
  export CMAKE_C_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$work CCACHE_NOHASHDIR=1
fi

# try NAME WHAT: installs WHAT into the new environment NAME and uses it.
try() {
  python3 -m venv --without-pip "$1"
  quietly tools/bin/pip --python "$1/bin/python" install "$2"
  check "$1: import nearpath" "2 112186277816662845432" "$("$1/bin/python" -I -c '
import nearpath
graph = [("s", "a", 0.1), ("a", "t", 0.2), ("s", "t", 0.3)]
pair = nearpath.align("A" * 70, "A" * 35, match=0, mismatch=-1, gap_open=-1, gap_extend=-1)
print(nearpath.count(graph, max=0.3).lower, nearpath.count(pair, within=0, method="exact").lower)')"
  check_command "$1: the command" "$1/bin/nearpath"
  check "$1: python -m nearpath" "$("$1/bin/nearpath" --version)" \
    "$("$1/bin/python" -I -m nearpath --version)"
}

python3 -m venv tools
try folder ./source
try repository "git+file://$work/source"
quietly make -C source wheel BUILD="$work/build"
try wheel source/dist/nearpath-*-abi3-manylinux*.whl
check "the wheel loads its own libraries, and has their licences" "" \
  "$(wheel/bin/python -I source/tests/package/self_contained.py 2>&1)"
quietly tools/bin/pip install --target elsewhere source/dist/nearpath-*.whl
PYTHONPATH=elsewhere check_command "its command runs from any folder of packages" elsewhere/bin/nearpath
check "it is typed" "_native.pyi py.typed" \
  "$(cd wheel/lib/python*/site-packages/nearpath && echo *.pyi *.typed)"

rm -r source/build
mkdir nothing
PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$work/nothing \
  SKBUILD_CMAKE_DEFINE=PKG_CONFIG_USE_CMAKE_PREFIX_PATH=OFF \
  tools/bin/pip wheel --wheel-dir wheels ./source > refusal 2>&1 || true
check "a missing library is named" libgmp-dev "$(grep -o -m1 libgmp-dev refusal)"
finish
