# What the scripts share: installing packages, building and running tests. Installing and building
# leave standard input and output alone: they belong to the program that the script goes on to run.
# shellcheck shell=bash

root=${BASH_SOURCE[0]%/scripts/*} # The scripts name this file by its whole path.

say() {
    printf 'rhopath: %s\n' "$*" >&2
}

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    if ! output=$("$@" 2>&1 </dev/null); then
        printf '%s\n' "$output" >&2
        return 1
    fi
}

# Prints the packages of the job $1 and of the jobs listed before it.
packages_for() {
    awk -v job="$1" '/^#/ { next } seen && $1 != job { exit }
        { seen = $1 == job; for (i = 2; i <= NF; i++) print $i }' "$root/scripts/packages.txt"
}

# Prints those of the given packages that are not installed. Node.js often comes from elsewhere,
# with its own npm, and Debian's would then conflict with it.
missing_among() {
    local installed package
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package; do
        if [[ $package == nodejs ]] && command -v node >/dev/null ||
            { [[ $package == npm ]] && command -v npm >/dev/null; }; then
            continue
        fi
        [[ $installed$'\n' == *"installed $package"$'\n'* &&
            $installed$'\n' != *"-installed $package"$'\n'* ]] || echo "$package"
    done
}

# Installs those of the given Debian packages that are missing. Where it cannot, it names them and
# lets the build try, since they may be there under other names.
install_packages() {
    local missing package apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
    mapfile -t missing < <(missing_among "$@")
    ((${#missing[@]})) || return 0
    if ! command -v apt-get >/dev/null; then
        say "this needs what Debian calls: ${missing[*]}"
        return 0
    elif ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            say "as root, run: apt-get install ${missing[*]}"
            return 0
        fi
        apt=(sudo "${apt[@]}")
    fi
    say "installing ${missing[*]}"
    # One source that cannot be reached fails the update, though the others may be enough.
    quietly "${apt[@]}" update || true
    apt+=(install -y --no-install-recommends)
    "${apt[@]}" "${missing[@]}" >/dev/null 2>&1 </dev/null && return
    # One package that cannot be had must not keep the others out.
    for package in "${missing[@]}"; do
        quietly "${apt[@]}" "$package" || say "could not install $package"
    done
}

install_for() {
    local packages
    mapfile -t packages < <(packages_for "$1")
    install_packages "${packages[@]}"
}

# Whether the folder $1 was set up in this checkout, for the job $2 and today's list of packages.
is_set_up() {
    local stamp=$1/.set-up-for-$2
    [[ $stamp -nt $root/scripts/packages.txt && $(<"$stamp") == "$root" ]]
}

# set_up FOLDER JOB [MESON OPTION]...
set_up() {
    local folder=$1 job=$2 stamp
    shift 2
    install_for "$job"
    # A build folder holds absolute paths, so one that came with a moved checkout is of no use.
    for stamp in "$folder"/.set-up-for-*; do
        [[ ! -e $stamp || $(<"$stamp") == "$root" ]] || rm -rf "$folder"
    done
    [[ ! -e $folder/build.ninja ]] || set -- --reconfigure "$@"
    say "building in $folder"
    quietly meson setup "$@" "$folder" "$root" && echo "$root" >"$folder/.set-up-for-$job"
}

# build FOLDER JOB TARGET [MESON OPTION]...
# Brings a target up to date. Two builds in one checkout take turns.
build() {
    local folder=$1 job=$2 target=$3
    shift 3
    {
        ! command -v flock >/dev/null || flock 9
        is_set_up "$folder" "$job" && ninja -C "$folder" "$target" >/dev/null 2>&1 </dev/null &&
            return
        set_up "$folder" "$job" "$@" && quietly ninja -C "$folder" "$target"
    } 9<"$root/scripts"
}

# run_tests FOLDER [ARGUMENT OF meson test]...
# Ends with the line "N passed, N failed, N skipped". Selecting no test is a failure.
run_tests() (
    local folder=$1 log=$1/meson-logs/testlog.json status=0
    shift
    # Two runs in one folder would write to the same log.
    exec 8<"$folder"
    ! command -v flock >/dev/null || flock 8
    rm -f "$log"
    meson test -C "$folder" --no-rebuild --print-errorlogs "$@" 8<&- || status=$?
    if [[ ! -s $log ]]; then
        say "no test ran; those of the suite 'external' need scripts/test --all"
        return 1
    fi
    python3 "$root/scripts/count_tests.py" "$log"
    return "$status"
)
