# Bash completion for rhopath. Commands and options are read from its --help.
# shellcheck shell=bash

_rhopath() {
    local program=${COMP_WORDS[0]} command=${COMP_WORDS[1]} word=${COMP_WORDS[COMP_CWORD]}
    local before=${COMP_WORDS[COMP_CWORD - 1]} choices=
    [[ $before != = ]] || before=${COMP_WORDS[COMP_CWORD - 2]}

    case $command:$before in
    compare:-f | compare:--format | check:-f | check:--format | why:-f | why:--format) choices='table json' ;;
    closure:-f | closure:--format) choices='ttl nt nq trig rdf' ;;
    *:-f | *:--format) choices='table tsv csv json xml ttl nt nq trig rdf' ;;
    *:-r | *:--rules | rules:rules) choices="none $("$program" rules | cut -d ' ' -f 1)" ;;
    *:-s | *:--strategy) choices='auto rewrite closure' ;;
    *:--dialect | *:--to) choices='sparql psparql nsparql rpl' ;;
    *:--only) choices='instances schema' ;;
    *:--without) choices='subclass subproperty domain range equality' ;;
    *)
        if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
            choices=$("$program" --help | sed -n 's/^  \([a-z]*\)   *[A-Z].*/\1/p')
        elif [[ $word == -* ]]; then
            choices=$("$program" "$command" --help 2>/dev/null |
                sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# With no match, the shell offers files.
complete -o default -F _rhopath rhopath
