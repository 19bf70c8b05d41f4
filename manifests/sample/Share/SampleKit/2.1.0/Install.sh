#!/bin/sh
# A sample installer. It takes its time, so that there is something to watch or cancel.
set -e
for part in compiler libraries tools; do
  echo "Installing the sample $part"
  echo "Sample $part" > "$TURNKEY_INSTALL_DIR/$part.txt"
  sleep 1
done
echo "$TURNKEY_VERSION" > "$TURNKEY_INSTALL_DIR/version.txt"
