#!/usr/bin/env bash
# Draw this folder's pictures again, with the `apwb` and `python` that are on the PATH.
set -euo pipefail
cd "$(dirname "$0")/../.."

apwb run examples/building.yaml --plot docs/pictures/building.png
apwb run examples/hills.yaml --plot docs/pictures/hills.png
python tests/walkthrough.py docs/flood.md
python tests/walkthrough.py docs/own_scheme.md
