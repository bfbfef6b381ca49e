#!/bin/sh
# Rebuilds every built-in table, byte for byte: tables/rebuild.sh CORPUS [FOLDER]
# The tables go to FOLDER, by default this one. BOGHUM names the binary to train with.
set -eu

corpus=${1:?usage: tables/rebuild.sh CORPUS [FOLDER]}
corpus=$(cd "$corpus" && pwd)
here=$(dirname "$0")
folder=$(cd "${2:-$here}" && pwd)
draft=$(mktemp)
trap 'rm -f "$draft"' EXIT

boghum_train() {
    if [ -n "${BOGHUM:-}" ]; then
        "$BOGHUM" train "$@"
    else
        cargo run --quiet --release --manifest-path "$here/../Cargo.toml" -- train "$@"
    fi
}

# `train` gives out only users' IDs, so the built-in one is put in afterwards.
table() {
    id=$1 name=$2 credits=$3
    shift 3
    boghum_train --comment "$credits" --force -o "$draft" "$@"
    sed "2s/.*/# id: $id/" "$draft" >"$folder/$name.tsv"
}

# The evidence for a grammar: its tag, its credits, and its texts and word lists as in PATH.
stems() {
    mkdir -p "$folder/stems"
    TAG=$1 CREDITS=$2 TEXTS=$3 LISTS=${4:-} TABLE="$folder/stems/$1.tsv" \
        cargo test --quiet --manifest-path "$here/../Cargo.toml" --lib -- --ignored write_table_of_stems
}

ntrex='NTREX (MicrosoftTranslator/NTREX, CC BY-SA 4.0)'
ud='Universal Dependencies (CC BY-SA 4.0)'
ug="Counted from these texts.
Common Voice sentences (mozilla/voice-web, CC0)
$ntrex
The train part of UniversalDependencies/UD_Uyghur-UDT (CC BY-SA 4.0)
Web articles gathered in gheyret/UyghurNgram (MIT repository)"
ug_words="$ug
The spelling dictionary of gheyret/UyghurEditPP (MIT)"

table 1 ug "$ug" "$corpus/ug/train"
table 2 ug-syllables "$ug_words" --entries syllables "$corpus/ug/train" "$corpus/ug/words.txt"
table 3 ug-b12 "$ug" --entries syllables --scheme b12 "$corpus/ug/train"
kk="Counted from these texts.
KazNERD and KazQAD (IS2AI; CC BY 4.0, CC BY-SA 4.0)
$ud
$ntrex"
table 4 kk "$kk" --lang kk "$corpus/kk/train.txt"
ky="Counted from these texts.
$ud
$ntrex"
table 5 ky "$ky" --lang ky "$corpus/ky/train.txt"
uz="Counted from these texts.
rust-lang-uz/book (MIT or Apache-2.0)
$ud
$ntrex"
table 6 uz "$uz" --lang uz "$corpus/uz/train.txt"
tr="Counted from these texts.
Turkish-Wiki-NER and XQuAD (CC BY-SA 4.0)
$ud
$ntrex"
table 7 tr "$tr" --lang tr "$corpus/tr/train.txt"
table 8 vi "Counted from this text.
Vietnamese Wikipedia, gathered in undertheseanlp/corpus.viwiki (CC BY-SA)" \
    --lang vi "$corpus/vi/train.txt.xz"

stems ug "$ug_words" "$(printf '%s:' "$corpus"/ug/train/*)" "$corpus/ug/words.txt"
stems kk "$kk" "$corpus/kk/train.txt"
stems ky "$ky" "$corpus/ky/train.txt"
stems uz "$uz" "$corpus/uz/train.txt"
stems tr "$tr" "$corpus/tr/train.txt"
