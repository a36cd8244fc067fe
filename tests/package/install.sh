#!/bin/bash
# install.sh BUILD: installs a finished build, moves the tree, and builds clients against it, as C
# and as C++, through pkg-config and through CMake.
source "$(dirname "$0")/common.sh"
build=$(realpath "$1")
cd "$work"

quietly cmake --install "$build" --prefix "$work/first"
mv first prefix
libraries=$(dirname "$(find "$work/prefix" -name libnearpath.so)")
for file in share/man/man1/nearpath.1 share/bash-completion/completions/nearpath; do
  check "$file is installed" "prefix/$file" "$(ls "prefix/$file")"
done
for library in libnearpath libnearpath-formats; do
  check "$library is versioned" "$library.so.0" \
    "$(objdump -p "$libraries/$library.so" | awk '$1 == "SONAME" {print $2}')"
done
check "no installed file names the checkout" "" \
  "$(grep -rlF -e "$root" -e "$build" "$libraries/cmake" "$libraries/pkgconfig" || true)"
check_command "the command runs" prefix/bin/nearpath

mkdir client
cp "$root"/examples/{count,read}.c "$root/tests/package/client/CMakeLists.txt" client
cp client/count.c client/count.cpp
cp client/read.c client/read.cpp
printf 'from,to,cost\ns,a,0.1\na,t,0.2\ns,t,0.3\ns,t,0.4\n' > graph.csv
counted=$(cat "$root/tests/package/count.expected")
read="between 2 and 2 paths"

export PKG_CONFIG_PATH=$libraries/pkgconfig
for language in "cc -std=c11 c" "c++ -std=c++11 cpp"; do
  read -r compiler standard suffix <<< "$language"
  compile=("$compiler" "$standard" -Wall -Wextra -Wpedantic -Werror "-Wl,-rpath,$libraries")
  quietly "${compile[@]}" "client/count.$suffix" $(pkg-config --cflags --libs nearpath) -o count
  check "count.$suffix with pkg-config" "$counted" "$(./count)"
  quietly "${compile[@]}" "client/read.$suffix" $(pkg-config --cflags --libs nearpath-formats) -o read
  check "read.$suffix with pkg-config" "$read" "$(./read graph.csv 10%)"
  for header in prefix/include/*.h; do
    quietly "${compile[@]}" -fsyntax-only -Iprefix/include -x "${suffix/pp/++}" "$header"
  done
done

quietly cmake -S client -B client/build -DCMAKE_PREFIX_PATH="$work/prefix"
quietly cmake --build client/build
for suffix in c cpp; do
  check "count.$suffix with CMake" "$counted" "$("client/build/count_$suffix")"
  check "read.$suffix with CMake" "$read" "$("client/build/read_$suffix" graph.csv 10%)"
done
finish
