#!/bin/sh
# Stands in for the C compiler and archiver where Rust is only type-checked: it creates the output file, empty.
previous=
for word; do
  case "$previous" in -o | cq | cqD | crs | crsD) : >"$word" ;; esac
  previous=$word
done
