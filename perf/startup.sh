#!/usr/bin/env bash
# Times the installed tool on one file, as a whole process, against an empty console program. Needs hyperfine.
# Usage: perf/startup.sh FILE [TOOL]. Without TOOL, the checkout is packed and installed in a temporary folder.
set -euo pipefail
file=${1:?give a problem file, such as afiro.mps from Netlib}
tool=${2:-}
command -v hyperfine >/dev/null || { echo "startup.sh needs hyperfine" >&2; exit 2; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

if [ -z "$tool" ]; then
  dotnet pack "$(dirname "$0")/../src/Cli" -c Release -o "$work/feed" -v quiet
  NUGET_PACKAGES=$work/cache dotnet tool install hpcsaddle --source "$work/feed" --tool-path "$work/tool" >/dev/null
  tool=$work/tool/hpcsaddle
fi

dotnet new console -o "$work/empty" --no-restore >/dev/null
echo 'return 0;' >"$work/empty/Program.cs"
dotnet build "$work/empty" -c Release -o "$work/built" -v quiet >/dev/null

# hyperfine stops at a status other than 0, which the tool gives only for a certified optimum.
hyperfine --shell none --warmup 3 --runs 30 --style none --export-csv "$work/times.csv" \
  -n empty "'$work/built/empty'" -n tool "'$tool' solve '$file'"
awk -F, '$1 == "empty" { empty = $4 } $1 == "tool" { tool = $4 }
  END { printf "medians: empty program %.0f ms, hpcsaddle %.0f ms, ratio %.2f\n", 1000 * empty, 1000 * tool, tool / empty }' "$work/times.csv"
