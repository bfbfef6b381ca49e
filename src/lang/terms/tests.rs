use crate::lang::Language::*;
use crate::lang::{WordAutomaton, in_every_script};

fn random_word(rng: &mut fastrand::Rng, longest: usize) -> String {
    (0..rng.usize(..=longest)).map(|_| ['a', 'b', 'ң', '北'][rng.usize(..4)]).collect()
}

fn is_like(word: &str, parts: &[String]) -> bool {
    let Some(rest) = word.strip_prefix(&parts[0]) else { return false };
    if parts.len() == 1 {
        return rest.is_empty();
    }
    (0..=rest.len()).any(|at| rest.get(at..).is_some_and(|rest| is_like(rest, &parts[1..])))
}

fn is_within_one_edit(a: &str, b: &str) -> bool {
    let (a, b): (Vec<char>, Vec<char>) = (a.chars().collect(), b.chars().collect());
    let same = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[same..], &b[same..]);
    let rests_agree = |(i, j)| a.get(i..).is_some() && a.get(i..) == b.get(j..);
    [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().any(rests_agree)
        || rests_agree((2, 2)) && (a[0], a[1]) == (b[1], b[0])
}

#[test]
fn automata_agree_with_plain_comparisons() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..500 {
        let parts: Vec<String> = (0..rng.usize(1..5)).map(|_| random_word(&mut rng, 2)).collect();
        let query = random_word(&mut rng, 5);
        let mut wildcard = WordAutomaton::wildcard(&parts, Undetermined);
        let mut fuzzy = WordAutomaton::fuzzy(&query, Undetermined);
        let mut exact = WordAutomaton::exact(&query);
        let mut bare = WordAutomaton::bare(&query, Kyrgyz);
        for round in 0..200 {
            if round == 100 {
                (wildcard, fuzzy) = (wildcard.clone(), fuzzy.clone());
            }
            let word = random_word(&mut rng, 6);
            assert_eq!(wildcard.matches(&word), is_like(&word, &parts), "{parts:?} {word}");
            assert_eq!(fuzzy.matches(&word), is_within_one_edit(&query, &word), "{query} {word}");
            assert_eq!(exact.matches(&word), word == query);
            assert!(bare.matches(&word) || !word.starts_with(&query), "{query} {word}");
        }
    }
}

#[test]
fn a_word_may_have_hundreds_of_distinct_letters() {
    let letters: Vec<char> = ('가'..).take(600).collect();
    let word = String::from_iter(&letters);
    let mut exact = WordAutomaton::exact(&word);
    assert!(exact.matches(&word));
    assert!(!exact.matches(&word.replace(letters[500], &letters[501].to_string())));
    assert!(exact.matches(&word));
}

#[test]
fn a_hopeless_beginning_is_dead() {
    for mut automaton in
        [WordAutomaton::fuzzy("kitab", Uyghur), WordAutomaton::bare("kitab", Uyghur)]
    {
        let state = "xyz".chars().fold(automaton.start(), |state, c| automaton.step(state, c));
        assert_eq!(state, WordAutomaton::DEAD);
    }
}

#[test]
fn vietnamese_without_accents_finds_any() {
    let finds = |query, word| WordAutomaton::bare(query, Vietnamese).matches(word);
    assert!(finds("viet", "việt") && finds("duong", "đường") && finds("duong", "duong"));
    assert!(finds("tôi", "tôi") && !finds("tôi", "tối") && finds("tôi", "toi"));
    assert!(!finds("vie", "việt"));
}

#[test]
fn a_name_is_found_in_every_script_that_a_wildcard_knows() {
    let mut rng = fastrand::Rng::with_seed(5);
    for letters in ["aeëéghnsczyou'1", "ئاەىيېھهیڭگنسۇ1", "аәеэяюёйнгһсъ'1"]
    {
        let letters: Vec<char> = letters.chars().collect();
        for _ in 0..2000 {
            let word: String =
                (0..rng.usize(1..6)).map(|_| letters[rng.usize(..letters.len())]).collect();
            let mut name = WordAutomaton::name(&word, Uyghur);
            for written in in_every_script(std::slice::from_ref(&word), Uyghur) {
                assert!(name.matches(&written[0]), "{word} and {written:?}");
            }
        }
    }
}
