# Completion of rvgen for bash. `rvgen completions bash` generates this file.

# Adds to the caller's `found` the words listed under each key.
_rvgen_add() {
    local key
    for key; do
        case $key in
@TABLES@
        esac
    done
}

_rvgen() {
    local current=${COMP_WORDS[COMP_CWORD]} command='' law='' flag='' word i found=''
    for ((i = 1; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        if [[ $word == = ]]; then
            continue
        elif [[ $flag ]]; then
            flag=''
        elif [[ $word == -* ]]; then
            [[ " @SWITCHES@ " == *" $word "* ]] || flag=$word
        elif [[ " @COMMANDS@ " == *" ${command:+$command/}$word "* && ! $law ]]; then
            command=${command:+$command/}$word
        elif [[ " @LAW_COMMANDS@ " == *" $command "* && ! $law ]]; then
            found=''
            _rvgen_add "name/$word"
            law=${found// /} found=''
            law=${law:-expression}
        fi
    done
    [[ $current == = ]] && current=''
    if [[ $flag ]]; then
        _rvgen_add "value/$law/$flag" "value/$command/$flag" "value/$flag"
    elif [[ $current == -* ]]; then
        _rvgen_add "flags/$command" "flags/law/$law"
    elif [[ $law ]]; then
        _rvgen_add "after/$command"
    else
        _rvgen_add "words/$command"
    fi
    COMPREPLY=()
    if [[ $found == *@files* ]]; then
        compopt -o filenames 2>/dev/null
        while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
    fi
    for word in ${found//@files/}; do
        [[ $word == "$current"* ]] && COMPREPLY+=("$word")
    done
    return 0
}

complete -F _rvgen rvgen
