//! The inflectional suffixes of nouns and verbs, and their order.
//!
//! Small letters stand for themselves. The others follow the word so far:
//!
//! | Symbol | Letter |
//! |---|---|
//! | `A` | a after a back vowel, e after a front one |
//! | `U` | u or ü, in the same way |
//! | `K` | q or k, in the same way |
//! | `I` | `U` after a rounded vowel, otherwise i |
//! | `D` | t after a voiceless consonant, otherwise d |
//! | `G` | `K` after a voiceless consonant, otherwise ğ or g |
//! | `Y`, `E` | y after a vowel, otherwise i for `Y` and `A` for `E` |
//! | `(x)` | a vowel only after a consonant, a consonant only after a vowel |
//! | `~` | nothing, but either harmony may follow |
//!
//! Any a or e may weaken where its syllable is open and is not the last.

/// A place in a word where one of a set of suffixes stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Slot {
    Noun,
    Possessor,
    Possessed,
    Case,
    Predicate,
    Verb,
    /// A verb whose last consonant is l, so that its passive has n.
    VerbInL,
    Auxiliary,
    Aspect,
    Polarity,
    Negated,
    Tense,
    Participle,
    Infinitive,
    Present,
    Person,
    Past,
    Conditional,
    Particle,
    End,
}

impl Slot {
    /// Whether the suffixes from this slot on are the same after any word.
    pub(super) fn is_invariant(self) -> bool {
        matches!(self, Slot::Person | Slot::Particle | Slot::End)
    }

    /// The suffixes of this slot, each with the slot after it. An empty one skips ahead.
    pub(super) fn suffixes(self) -> &'static [(&'static str, Slot)] {
        use Slot::*;
        match self {
            Noun => &[("lAr", Possessor), ("", Possessor)],
            Possessor => &[
                ("(I)m", Possessed),     // my
                ("(i)miz", Possessed),   // our
                ("(I)ŋ", Possessed),     // your
                ("(i)ŋiz", Possessed),   // your, polite
                ("(I)ŋl~Ar", Possessed), // your, plural
                ("(i)ŋizlAr", Possessed),
                ("(s)i", Possessed), // his, her, their
                ("", Case),
            ],
            // On a bare stem -çe makes a new word.
            Possessed => &[("çe", Particle), ("çA", Particle), ("", Case)],
            Case => &[
                ("niŋ", Particle),  // genitive
                ("ni", Particle),   // accusative
                ("GA", Particle),   // dative
                ("DA", Predicate),  // locative
                ("Din", Predicate), // ablative
                ("Giçe", Particle), // as far as
                ("Giçilik", Particle),
                ("Dek", Predicate), // like
                ("Diki~", Noun),    // the one in
                ("niŋki~", Noun),   // the one of
                ("", Predicate),
            ],
            Predicate => &[
                ("men", Particle),
                ("sen", Particle),
                ("Dur", Particle),
                ("(i)ken", Person), // hearsay
                ("", Particle),
            ],

            Verb => &[("(I)l", Auxiliary), ("", Auxiliary)], // passive
            VerbInL => &[("(I)n", Auxiliary), ("(I)nil", Auxiliary), ("", Auxiliary)],
            Auxiliary => &[
                ("(I)wal", Aspect), // for oneself
                ("(I)wet", Aspect), // to the end
                ("(I)wëtil", Aspect),
                ("(I)wer", Aspect), // on and on
                ("(I)waptu", Particle),
                ("(I)wëd", Past), // had just
                ("(I)wid", Past),
                ("", Aspect),
            ],
            Aspect => &[
                ("(I)wat", Tense),    // progressive
                ("(y)AlA", Tense),    // can
                ("(y)AlmA", Negated), // cannot
                ("", Polarity),
            ],
            Polarity => &[
                ("mA", Negated),
                ("(A)r", Person), // aorist
                ("(I)ş~", Noun),  // verbal noun
                ("(I)şliK", Possessor),
                ("(I)p", Particle), // converb
                ("mAK", Infinitive),
                ("", Tense),
            ],
            Negated => &[
                ("s", Participle), // aorist
                ("ywat", Tense),   // progressive
                ("", Tense),
            ],
            Tense => &[
                ("Y", Present),
                ("D", Past),
                ("Ett", Past), // habitual
                ("sA", Conditional),
                ("GAn", Participle),
                ("(I)ptu", Particle), // hearsay
                ("(I)pti", Person),
                ("(I)ptiken", Person),
                ("(I)psen", Particle),
                ("(I)psiz", Particle),
                ("(I)psiler", Particle),
                ("(A)mdu", Particle), // questions
                ("(A)mdi", Person),
                ("(A)mdiken", Person),
                ("(A)mdiğan", Participle),
                ("(A)msen", Particle),
                ("(A)msiz", Particle),
                ("(A)msiler", Particle),
                ("(A)mt", Past),
                ("GAç", Particle), // while, because
                ("GAçKA", Particle),
                ("Gili", Particle), // in order to
                ("Giçe", Particle), // until
                ("GUçe", Particle),
                ("GU", Possessor), // wish
                ("GAy", Person),
                ("GAyD", Past),
                ("Giyd", Past),
                ("(A)y", Particle),   // let me, and after -mA the converb
                ("(A)yli", Particle), // let us
                ("Gin", Particle),    // commands
                ("(I)ŋ", Particle),
                ("(I)ŋA", End),
                ("(I)ŋl~Ar", Particle),
                ("sun", Particle),
                ("", Particle),
            ],
            Participle => &[
                ("liK", Possessor),
                ("liG", Possessor),
                ("(i)D", Past),
                ("siz", Particle),
                ("miz", Particle),
                ("sëri", End), // the more
                ("siri", End),
                ("çe", End),
                ("du", Particle), // surely
                ("dikin", End),   // since
                ("ken", Person),
                ("", Noun),
            ],
            Infinitive => &[("çi", Participle), ("", Noun)],
            Present => &[
                ("du", Particle),
                ("diğan", Participle),
                ("diken", Person),
                ("dikin", End),
                ("la", Particle),
                ("men", Particle),
                ("miz", Particle),
                ("sen", Particle),
                ("siz", Particle),
                ("siler", Particle),
                ("sizler", Particle),
            ],
            Person => &[
                ("men", Particle),
                ("miz", Particle),
                ("sen", Particle),
                ("siz", Particle),
                ("siler", Particle),
                ("", Particle),
            ],
            Past => &[
                ("Im", Particle),
                ("uq", Particle),
                ("UK", Particle),
                ("Iŋ", Particle),
                ("iŋiz", Particle),
                ("Iŋl~Ar", Particle),
                ("ilA", Particle),
                ("i", Particle),
            ],
            Conditional => &[
                ("m", Particle),
                ("K", Particle),
                ("ŋ", Particle),
                ("ŋiz", Particle),
                ("ŋl~Ar", Particle),
                ("ken", End),
                ("", Particle),
            ],

            Particle => &[
                ("mu", End),    // too, or a question
                ("mikin", End), // I wonder
                ("midi", Person),
                ("yu", End), // and yet
                ("çu", End), // what about
                ("la", End), // only
                ("ğu", End), // after all
                ("qu", End),
                ("ki", End),  // that
                ("miş", End), // they say
                ("", End),
            ],
            End => &[],
        }
    }
}
