#!/bin/bash
# deb.sh BUILD: packs a finished build, and uses the unpacked package. It installs nothing.
source "$(dirname "$0")/common.sh"
build=$(realpath "$1")
cd "$work"

quietly cpack --config "$build/CPackConfig.cmake" -B "$work"
package=$(ls nearpath_*.deb)
check "its version is the header's" "$(grep -oP 'NEARPATH_VERSION "\K[^"]+' "$root/include/nearpath.h")" \
  "$(dpkg-deb --field "$package" Version)"
for library in libgmp libmpfr libamd libgomp; do
  check "it depends on $library" "$library" \
    "$(dpkg-deb --field "$package" Depends | grep -o "$library" | head -1)"
done
dpkg-deb --extract "$package" tree
check "it keeps to /usr" usr "$(ls tree)"
check_command "its command runs" tree/usr/bin/nearpath

libraries=$(dirname "$(find "$work/tree" -name libnearpath.so)")
quietly cc "$root/examples/count.c" -o count \
  $(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --cflags --libs nearpath)
check "a client links to it" "$(cat "$root/tests/package/count.expected")" \
  "$(LD_LIBRARY_PATH=$libraries ./count)"
finish
