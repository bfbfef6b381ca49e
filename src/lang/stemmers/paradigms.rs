//! Forms that a stemmer leaves apart, because the end of the stem changes between them.

/// A way to inflect. Each shape that the stem's end takes has endings of its own.
pub(super) struct Paradigm {
    /// Each kind of stem, as its shapes' ends with colons between them. An end may be empty.
    pub ends: &'static str,
    /// The endings after each shape. `-` is none, and a final `+` is one of the `adjectival` ones.
    pub endings: &'static [&'static str],
    /// The fewest letters before the end. With none, the ends are whole stems.
    pub shortest: usize,
    /// What may follow any of the endings.
    pub closers: &'static [&'static str],
}

pub(super) struct Paradigms {
    pub list: &'static [Paradigm],
    /// The endings that a participle takes.
    pub adjectival: &'static str,
}

/// A stem in one of its shapes.
pub(super) struct StemVariant {
    pub letters: String,
    endings: &'static str,
    closers: &'static [&'static str],
}

impl Paradigms {
    pub(super) const NONE: Paradigms = Paradigms { list: &[], adjectival: "" };

    /// Every shape of each stem that `word` may be a form of.
    pub(super) fn shapes_of(&self, word: &str) -> Vec<StemVariant> {
        let mut shapes = Vec::new();
        for paradigm in self.list {
            for (number, endings) in paradigm.endings.iter().enumerate() {
                self.before_ending(word, endings, paradigm.closers, |shape| {
                    paradigm.add_shapes(shape, number, &mut shapes);
                });
            }
        }
        shapes
    }

    pub(super) fn is_form(&self, shape: &StemVariant, word: &str) -> bool {
        let mut is_form = false;
        if word.starts_with(&shape.letters) {
            self.before_ending(word, shape.endings, shape.closers, |start| {
                is_form |= start == shape.letters;
            });
        }
        is_form
    }

    /// Emits what is left of `word` without each of the `endings` that it has.
    fn before_ending(
        &self,
        word: &str,
        endings: &str,
        closers: &[&str],
        mut emit: impl FnMut(&str),
    ) {
        let word = closers.iter().find_map(|closer| word.strip_suffix(closer)).unwrap_or(word);
        for ending in endings.split_ascii_whitespace() {
            let Some(participle) = ending.strip_suffix('+') else {
                word.strip_suffix(ending.trim_matches('-')).map(&mut emit);
                continue;
            };
            let adjectival = self.adjectival.split_ascii_whitespace();
            if word.contains(participle) {
                let bare = adjectival.filter_map(|ending| word.strip_suffix(ending));
                bare.filter_map(|bare| bare.strip_suffix(participle)).for_each(&mut emit);
            }
        }
    }
}

impl Paradigm {
    /// Adds all the shapes of each stem that has `shape` as the one with this number.
    fn add_shapes(&self, shape: &str, number: usize, shapes: &mut Vec<StemVariant>) {
        for ends in self.ends.split_ascii_whitespace().map(|kind| kind.split(':')) {
            let start = ends.clone().nth(number).and_then(|end| shape.strip_suffix(end));
            let fits = |start: &&str| match self.shortest {
                0 => start.is_empty(),
                shortest => start.chars().count() >= shortest,
            };
            if let Some(start) = start.filter(fits) {
                shapes.extend(ends.zip(self.endings).map(|(end, endings)| StemVariant {
                    letters: [start, end].concat(),
                    endings,
                    closers: self.closers,
                }));
            }
        }
    }
}
