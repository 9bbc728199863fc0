# Makes the tables of docs/textbook.md. Source it from the root of the project, with `earley` on the path.

# figure KEY ALGORITHM GRAMMAR TEXT: one number from the JSON of a trace.
figure() {
    printf '%s\n' "$3" | earley trace /dev/stdin --algorithm "$2" --text "$4" --format json |
        sed -n "s/.*\"$1\":\([0-9]*\).*/\1/p"
}

# copies N TEXT
copies() {
    printf "%$1s" '' | sed "s/ /$2/g"
}

# nested N BEFORE AFTER: N rules, each around the next. They are not recursive, so that top-down takes them all.
nested() {
    for level in $(seq "$1"); do
        echo "r$level = $2 r$((level + 1)) $3;"
    done
    echo "r$(($1 + 1)) = \"x\";"
}

stacks() {
    printf '%-14s%-16s%-16s%s\n' '' left-branching centre-embedded right-branching
    printf '%-14s%-16s%-16s%s\n' depth '  4   8  16' '  4   8  16' '  4   8  16'
    for algorithm in top-down shift-reduce left-corner; do
        printf '%-14s' $algorithm
        for shape in :b a:b a:; do
            before=${shape%:*} after=${shape#*:}
            for depth in 4 8 16; do
                grammar=$(nested $depth "${before:+\"a\"}" "${after:+\"b\"}")
                text=$(copies $depth "$before")x$(copies $depth "$after")
                printf '%3s ' "$(figure max_stack $algorithm "$grammar" "$text")"
            done
            printf '    '
        done | sed 's/ *$//'
        echo
    done
}

lists() {
    paper='S = T | A B; T = "a" T "b" | "a" "b"; A = "a" A | "a"; B = "b" B | "b";'
    doubling='S = "a" S "b" | "a" S "c" | "d";'
    printf '%2s%21s%21s\n' '' "the paper's example" 'the doubling one'
    printf '%2s%13s%8s%13s%8s\n' n list steps list steps
    for n in 2 4 8 12; do
        one=$(copies $n a)$(copies $n b) other=$(copies $n a)d$(copies $n c)
        printf '%2s%13s%8s%13s%8s\n' $n \
            "$(figure max_list linked-list "$paper" "$one")" "$(figure steps linked-list "$paper" "$one")" \
            "$(figure max_list linked-list "$doubling" "$other")" "$(figure steps linked-list "$doubling" "$other")"
    done
}
