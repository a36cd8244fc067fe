# Bash completion for nearpath. It reads the program's own help, so it knows every option.

# The first word of each entry under the heading that starts with $1, in the help on stdin.
_nearpath_section() {
    sed -n "/^$1/,/^\$/s/^  \([a-z][a-z0-9-]*\).*/\1/p"
}

_nearpath_files() {
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$1")
}

_nearpath() {
    local program=nearpath current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local verb=${COMP_WORDS[1]} problem=() words i
    [[ ${1##*/} == nearpath ]] && program=${1/#\~/$HOME}

    # Bash splits --option=value into three words.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    for ((i = 2; i + 1 < COMP_CWORD; i++)); do
        if [[ ${COMP_WORDS[i]} == --as ]]; then
            [[ ${COMP_WORDS[i + 1]} == = ]] && ((i++))
            problem=(--as "${COMP_WORDS[i + 1]}")
        fi
    done

    if ((COMP_CWORD == 1)); then
        words="$("$program" --help | _nearpath_section Verbs) help --help --version"
    elif [[ $verb == help ]]; then
        words="$("$program" --help | _nearpath_section '\(Verbs\|Problems\)') formats problems"
    elif [[ $previous == --as ]]; then
        words=$("$program" help problems | _nearpath_section Problems)
    elif [[ $previous == --format ]]; then
        words=$("$program" help formats | _nearpath_section Formats)
    elif [[ $previous == --method ]]; then
        words="auto exact staircase spectral sampling"
    elif [[ $current == -* ]]; then
        words=$({ "$program" help "$verb" "${problem[@]}" && "$program" help formats; } 2>/dev/null |
            sed -n 's/^  \(--\?[a-z][a-z0-9-]*\).*/\1/p')
    else
        _nearpath_files "$current"
        return
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _nearpath nearpath nearpath-mpi
