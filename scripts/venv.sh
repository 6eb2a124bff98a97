# Sourced by the scripts beside it. `use_venv NAME [EXTRAS]` makes a virtual environment in the
# checkout, or renews it if pyproject.toml has changed, and puts it first on the PATH.

root=$(cd "$(dirname "$0")/.." && pwd)

find_python() {
    for python in "${PYTHON:-python3}" python3.14 python3.13 python3.12 python3.11 python; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            return
        fi
    done
    echo "nolh-catalog needs Python 3.11 or later; install it, or name it in PYTHON" >&2
    exit 2
}

use_venv() {
    venv="$root/$1"
    # Written last, so an interrupted install is begun again. A moved checkout is noticed too.
    stamp="$venv/installed-from"
    wanted=$(echo "$root" && cat "$root/pyproject.toml")
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
        find_python
        echo "Installing nolh-catalog into $venv, once" >&2
        "$python" -m venv --clear "$venv" >&2
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
            --editable "$root${2:+[$2]}" >&2
        printf '%s\n' "$wanted" >"$stamp"
    fi
    PATH="$venv/bin:$PATH"
}
