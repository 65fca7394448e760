# Completion of rvgen for fish. `rvgen completions fish` generates this file.

# Prints the entries, as a word, a tab and a description, listed under each key.
function __rvgen_list
    for key in $argv
        switch $key
@TABLES@
        end
    end
end

function __rvgen
    set -l current (commandline -ct)
    set -l command ''
    set -l law ''
    set -l flag ''
    set -l joined ''
    for word in (commandline -opc)[2..]
        set -l longer (string trim -l -c / -- "$command/$word")
        if test -n "$flag"
            set flag ''
        else if string match -q -- '-*' $word
            string match -q -- '*=*' $word; or contains -- $word @SWITCHES@; or set flag $word
        else if test -z "$law"; and contains -- $longer @COMMANDS@
            set command $longer
        else if test -z "$law"; and contains -- "$command" @LAW_COMMANDS@
            set law (__rvgen_list "name/$word" | string split -f 1 \t) expression
            set law $law[1]
        end
    end
    if test -z "$flag"; and string match -q -- '--*=*' "$current"
        set flag (string split -m 1 -f 1 = -- $current)
        set current (string replace -- "$flag=" '' $current)
        set joined "$flag="
    end
    set -l keys "words/$command"
    if test -n "$flag"
        set keys "value/$law/$flag" "value/$command/$flag" "value/$flag"
    else if string match -q -- '-*' "$current"
        set keys "flags/$command" "flags/law/$law"
    else if test -n "$law"
        set keys "after/$command"
    end
    for entry in (__rvgen_list $keys)
        if string match -q -- '@files*' $entry
            printf '%s\n' $joined(__fish_complete_path "$current")
        else
            printf '%s\n' $joined$entry
        end
    end
end

complete -c rvgen -f -a '(__rvgen)'
