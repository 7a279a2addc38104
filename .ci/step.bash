# What .ci/pythonnet and .ci/windows share. Each defines install_tools and run_tests, and then calls main.
#
#   SCRIPT                         installs its tools into a temporary folder, and tests
#   SCRIPT install FOLDER          only installs
#   SCRIPT test FOLDER [ARG...]    only tests; arguments for pytest replace the usual choice of tests
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
PYTHON=${PYTHON:-python}
export OPENBLAS_NUM_THREADS=1 PIP_DISABLE_PIP_VERSION_CHECK=1

fail() {
    echo "$0: $1" >&2
    exit 1
}

# from_conda_forge NAME ARGUMENT...
from_conda_forge() {
    command -v micromamba >/dev/null || fail "micromamba is not on the PATH. Install it, and run this again."
    micromamba create --quiet --yes --root-prefix "$tools/mamba" --prefix "$tools/$1" \
        --override-channels --channel conda-forge "${@:2}"
}

# from_pypi FOLDER ARGUMENT...
from_pypi() { "$PYTHON" -m pip install -qq --no-compile --target "$@"; }

main() {
    local action=${1:-both}
    if [[ $action == both ]]; then
        tools=$(mktemp -d)
        trap 'rm -rf "$tools"' EXIT
    elif [[ $action =~ ^(install|test)$ && $# -ge 2 ]]; then
        mkdir -p "$2"
        tools=$(cd "$2" && pwd)
    else
        fail "Give no arguments, or 'install FOLDER', or 'test FOLDER'."
    fi
    cd "$checkout"
    if [[ $action != test ]]; then
        set -E
        trap 'fail "Its tools could not be installed, so nothing was tested."' ERR
        install_tools
        trap - ERR
        touch "$tools/installed"
    fi
    if [[ $action != install ]]; then
        [[ -f $tools/installed ]] || fail "Its tools are not installed in $tools, so nothing was tested."
        run_tests "${@:3}"
    fi
}
