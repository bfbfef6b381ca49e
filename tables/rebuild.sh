#!/bin/sh
# Rebuilds every built-in table, byte for byte: tables/rebuild.sh CORPUS [FOLDER]
# The tables go to FOLDER, by default this one. BOGHUM names the binary to train with.
set -eu

corpus=${1:?usage: tables/rebuild.sh CORPUS [FOLDER]}
here=$(dirname "$0")
folder=${2:-$here}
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

ntrex='NTREX (MicrosoftTranslator/NTREX, CC BY-SA 4.0)'
ud='Universal Dependencies (CC BY-SA 4.0)'
ug="Counted from these texts.
Common Voice sentences (mozilla/voice-web, CC0)
$ntrex
The train part of UniversalDependencies/UD_Uyghur-UDT (CC BY-SA 4.0)
Web articles gathered in gheyret/UyghurNgram (MIT repository)"

table 1 ug "$ug" "$corpus/ug/train"
table 2 ug-syllables "$ug
The spelling dictionary of gheyret/UyghurEditPP (MIT)" \
    --entries syllables "$corpus/ug/train" "$corpus/ug/words.txt"
table 3 ug-b12 "$ug" --entries syllables --scheme b12 "$corpus/ug/train"
table 4 kk "Counted from these texts.
KazNERD and KazQAD (IS2AI; CC BY 4.0, CC BY-SA 4.0)
$ud
$ntrex" --lang kk "$corpus/kk/train.txt"
table 5 ky "Counted from these texts.
$ud
$ntrex" --lang ky "$corpus/ky/train.txt"
table 6 uz "Counted from these texts.
rust-lang-uz/book (MIT or Apache-2.0)
$ud
$ntrex" --lang uz "$corpus/uz/train.txt"
table 7 tr "Counted from these texts.
Turkish-Wiki-NER and XQuAD (CC BY-SA 4.0)
$ud
$ntrex" --lang tr "$corpus/tr/train.txt"
table 8 vi "Counted from this text.
Vietnamese Wikipedia, gathered in undertheseanlp/corpus.viwiki (CC BY-SA)" \
    --lang vi "$corpus/vi/train.txt.xz"
