//! Korean, which writes a particle as part of the word before it.

use std::borrow::Cow;

use super::paradigms::Paradigms;
use super::stemmer::Stemmer;
use crate::lang::automaton::Closeness;
use crate::lang::patterns::{PatternStep, Patterns};

pub(super) static STEMMER: Stemmer = Stemmer {
    language: "Korean",
    reads: |word| word.ends_with(|c| matches!(c, '가'..='힣')),
    stem: |word| Cow::Borrowed(stem(word)),
    has_stem: |_, word, stems| stems.iter().any(|stem| adds_particles(stem, word)),
    add_candidates,
    irregular: "",
    paradigms: Paradigms::NONE,
};

/// The particles, the plural and the commonest forms of the copula, the longer ones first.
const PARTICLES: &str = "입니다 이에요 이라고 이라는 에서 에게 한테 께서 으로 부터 까지 보다 처럼 만큼 \
    마다 밖에 조차 마저 하고 이랑 이나 이다 이야 예요 라고 라는 은 는 이 가 을 를 의 에 께 로 와 과 랑 도 만 들 서 요";

/// Takes off every particle. A word that ends like one, as 사과 does, loses it in all its forms alike.
/// It keeps two syllables, unless it can only be one and a particle.
fn stem(mut word: &str) -> &str {
    let stands_alone = |start: &str, particle: &str| match start.chars().count() {
        0 => false,
        1 if particle == "이" || particle == "가" => {
            ends_in_consonant(start) == (particle == "이")
        }
        1 => particle.chars().count() > 1 || "은는을를에".contains(particle),
        _ => true,
    };
    let shorter = |word| {
        PARTICLES.split(' ').find_map(|particle| {
            str::strip_suffix(word, particle).filter(|start| stands_alone(start, particle))
        })
    };
    while let Some(start) = shorter(word) {
        word = start;
    }
    word
}

/// Unicode has each open syllable first, and then the 27 with a final consonant.
fn ends_in_consonant(word: &str) -> bool {
    word.ends_with(|c| matches!(c, '가'..='힣') && !(c as u32 - '가' as u32).is_multiple_of(28))
}

/// Whether `word` is `noun` and nothing but particles.
fn adds_particles(noun: &str, word: &str) -> bool {
    let Some(mut rest) = word.strip_prefix(noun) else { return false };
    while let Some(shorter) = PARTICLES.split(' ').find_map(|particle| rest.strip_prefix(particle))
    {
        rest = shorter;
    }
    rest.is_empty()
}

fn add_candidates(stem: &str, patterns: &mut Patterns) {
    patterns
        .add(stem.chars().map(PatternStep::Unmarked).chain([PatternStep::Star]), Closeness::Form);
}
