#compdef rvgen
# Completion of rvgen for zsh. `rvgen completions zsh` generates this file.

# Adds to the caller's `found` the entries, as word:description, listed under each key.
_rvgen_add() {
    local key
    for key; do
        case $key in
@TABLES@
        esac
    done
}

_rvgen() {
    local command='' law='' flag='' word result=1
    local -a found
    for word in "${(@)words[2,CURRENT-1]}"; do
        if [[ -n $flag ]]; then
            flag=''
        elif [[ $word == -* ]]; then
            [[ $word == *=* || " @SWITCHES@ " == *" $word "* ]] || flag=$word
        elif [[ " @COMMANDS@ " == *" ${command:+$command/}$word "* && -z $law ]]; then
            command=${command:+$command/}$word
        elif [[ " @LAW_COMMANDS@ " == *" $command "* && -z $law ]]; then
            _rvgen_add "name/$word"
            law=${found[1]:-expression}
            found=()
        fi
    done
    if [[ -z $flag && $PREFIX == --*=* ]]; then
        flag=${PREFIX%%=*}
        compset -P 1 '*='
    fi
    if [[ -n $flag ]]; then
        _rvgen_add "value/$law/$flag" "value/$command/$flag" "value/$flag"
    elif [[ $PREFIX == -* ]]; then
        _rvgen_add "flags/$command" "flags/law/$law"
    elif [[ -n $law ]]; then
        _rvgen_add "after/$command"
    else
        _rvgen_add "words/$command"
    fi
    if (( ${found[(Ie)@files]} )); then
        found=("${(@)found:#@files}")
        _files && result=0
    fi
    _describe rvgen found && result=0
    return result
}

if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
    _rvgen "$@"
else
    compdef _rvgen rvgen
fi
