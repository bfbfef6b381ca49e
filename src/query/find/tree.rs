//! Evaluating a tree of clauses, led by the rarest.

use super::Scope;
use super::details::DetailTest;
use super::names::BoundNames;
use super::stretches::{self, Stretch};
use super::terms::{BoundReading, TermBudget};
use crate::error::Result;
use crate::index::{List, Set};
use crate::query::plan::{Test, TextTest, Tree};
use crate::store::IdKey;

/// A clause, with what the segment's index has for it.
enum Bound<'a> {
    Text(&'a TextTest, Vec<BoundReading>),
    Names(BoundNames),
    Detail(DetailTest<'a>),
}

/// About one message in this many has some id, if each chat counts its own from 1.
const MESSAGES_PER_ID: usize = 256;

/// The alternatives of an OR are united whenever this many have been found.
const MAX_HELD_SETS: usize = 8;

pub(super) struct TreeEvaluator<'a> {
    scope: Scope<'a>,
    clauses: Vec<Bound<'a>>,
}

impl<'a> TreeEvaluator<'a> {
    pub(super) fn new(scope: Scope<'a>) -> Result<TreeEvaluator<'a>> {
        let mut budget = TermBudget::default();
        let mut bind = |test: &'a Test| {
            Ok(match test {
                Test::Text(text) => {
                    let readings = text
                        .readings
                        .iter()
                        .map(|reading| BoundReading::new(scope, reading, &mut budget));
                    Bound::Text(text, readings.collect::<Result<_>>()?)
                }
                Test::Name(field, wanted) => Bound::Names(BoundNames::new(scope, *field, wanted)?),
                Test::Field(name, wanted) => Bound::Detail(DetailTest::field(scope, name, wanted)),
                Test::Id(id) => Bound::Detail(DetailTest::Id(IdKey::new(id))),
                Test::Date(range) => Bound::Detail(DetailTest::date(range)),
            })
        };
        let clauses = scope.plan.clauses.iter().map(|clause| bind(&clause.test));
        Ok(TreeEvaluator { scope, clauses: clauses.collect::<Result<_>>()? })
    }

    pub(super) fn into_readings(self) -> Vec<Vec<BoundReading>> {
        let readings =
            |bound| if let Bound::Text(_, readings) = bound { readings } else { Vec::new() };
        self.clauses.into_iter().map(readings).collect()
    }

    /// If holding any one term makes a hit, and nothing else adds to a score: the lists of all terms.
    pub(super) fn alternative_lists(&self) -> Option<Vec<&List>> {
        fn alternatives(tree: &Tree) -> Option<usize> {
            match tree {
                Tree::Clause(_) => Some(1),
                Tree::Any(trees) => trees.iter().map(alternatives).sum(),
                Tree::All(trees) if trees.len() == 1 => alternatives(&trees[0]),
                Tree::All(_) | Tree::Not(_) => None,
            }
        }
        if alternatives(&self.scope.plan.tree) != Some(self.clauses.len()) {
            return None;
        }
        let mut lists = Vec::new();
        for clause in &self.clauses {
            match clause {
                Bound::Text(_, readings) if !readings.iter().any(BoundReading::needs_text) => {
                    lists.extend(readings.iter().flat_map(|it| it.leads()).map(|(list, _)| list));
                }
                _ => return None,
            }
        }
        Some(lists)
    }

    /// The union of what `find` gives for each of `trees`, of which only a few are held at a time.
    fn unite_each(
        &mut self,
        trees: &[Tree],
        mut find: impl FnMut(&mut Self, &Tree) -> Result<Set>,
    ) -> Result<Set> {
        let mut sets = Vec::new();
        for tree in trees {
            if sets.len() == MAX_HELD_SETS {
                sets = vec![self.unite(sets)];
            }
            sets.push(find(self, tree)?);
        }
        Ok(self.unite(sets))
    }

    fn unite(&self, sets: Vec<Set>) -> Set {
        Set::union(sets, self.scope.segment().messages())
    }

    /// The messages `within` these stretches that pass.
    pub(super) fn collect(&mut self, tree: &Tree, within: &[Stretch]) -> Result<Set> {
        let scope = self.scope;
        scope.cancel.check()?;
        if stretches::covered(within) == 0 {
            return Ok(Set::default());
        }
        let sets = match tree {
            Tree::All(trees) => return self.collect_all(trees, within),
            Tree::Any(trees) => {
                return self.unite_each(trees, |own, tree| own.collect(tree, within));
            }
            Tree::Not(tree) => {
                let mut rest = Set::of_ranges(within);
                rest.subtract(&self.collect(tree, within)?.into_bits());
                return Ok(rest);
            }
            Tree::Clause(clause) => match &mut self.clauses[*clause] {
                Bound::Names(names) => return names.collect(&scope.index()?.lists, within),
                Bound::Detail(test) => return test.collect(scope, within),
                Bound::Text(text, readings) => {
                    let pairs = readings.iter_mut().zip(&text.readings);
                    pairs
                        .map(|(bound, reading)| bound.collect(scope, reading, within))
                        .collect::<Result<_>>()?
                }
            },
        };
        Ok(self.unite(sets))
    }

    fn collect_all(&mut self, trees: &[Tree], within: &[Stretch]) -> Result<Set> {
        let within = self.narrow(trees, within);
        let covered = stretches::covered(&within);
        let lead = trees.iter().min_by_key(|tree| self.expected(tree, covered));
        let Some(lead) = lead.filter(|_| covered > 0) else { return Ok(Set::of_ranges(&within)) };
        let mut rest: Vec<&Tree> = trees.iter().filter(|&tree| !std::ptr::eq(tree, lead)).collect();
        let found = match self.bound(lead) {
            _ if rest.is_empty() => return self.collect(lead, &within),
            // Its text is read last, when the others have left fewer candidates.
            Some(Bound::Text(_, readings)) if self.is_slow(lead) => {
                rest.push(lead);
                let lists = &self.scope.index()?.lists;
                self.unite(
                    readings
                        .iter()
                        .map(|bound| bound.candidates(lists, &within))
                        .collect::<Result<_>>()?,
                )
            }
            _ => self.collect(lead, &within)?,
        };
        let mut found = found.into_list();
        self.select_all(rest, &mut found)?;
        Ok(Set::Listed(found))
    }

    /// Keeps those of `asked`, which are in order, that pass.
    fn select(&mut self, tree: &Tree, asked: &mut Vec<u32>) -> Result<()> {
        let scope = self.scope;
        scope.cancel.check()?;
        let passing = |own: &mut Self, tree: &Tree| {
            let mut found = asked.clone();
            own.select(tree, &mut found).map(|()| Set::Listed(found))
        };
        let sets = match tree {
            _ if asked.is_empty() => return Ok(()),
            Tree::All(trees) => return self.select_all(trees.iter().collect(), asked),
            Tree::Any(trees) => vec![self.unite_each(trees, passing)?],
            Tree::Not(tree) => return passing(self, tree).map(|found| found.select(asked, false)),
            Tree::Clause(clause) => match &mut self.clauses[*clause] {
                Bound::Names(names) => return names.select(&scope.index()?.lists, asked),
                Bound::Detail(test) => return test.select(scope, asked),
                Bound::Text(text, readings) => {
                    let copies = vec![std::mem::take(asked); readings.len()];
                    let pairs = readings.iter_mut().zip(&text.readings).zip(copies);
                    pairs
                        .map(|((bound, reading), asked)| bound.select(scope, reading, asked))
                        .collect::<Result<_>>()?
                }
            },
        };
        *asked = self.unite(sets).into_list();
        Ok(())
    }

    fn select_all(&mut self, mut trees: Vec<&Tree>, asked: &mut Vec<u32>) -> Result<()> {
        let messages = self.scope.segment().messages() as usize;
        trees.sort_by_cached_key(|tree| (self.is_slow(tree), self.expected(tree, messages)));
        trees.into_iter().try_for_each(|tree| self.select(tree, asked))
    }

    fn bound(&self, tree: &Tree) -> Option<&Bound<'a>> {
        if let Tree::Clause(clause) = tree { Some(&self.clauses[*clause]) } else { None }
    }

    /// The parts of `within` where a message may pass all of `trees`, as far as that is quick to tell.
    fn narrow(&self, trees: &[Tree], within: &[Stretch]) -> Vec<Stretch> {
        let (mut within, bounds) =
            (within.to_vec(), trees.iter().filter_map(|tree| self.bound(tree)));
        // Names come first, since they leave fewer blocks whose bounds have to be read.
        for bound in bounds.clone() {
            if let Bound::Names(names) = bound {
                within = stretches::intersect(&names.spans, &within);
            }
        }
        let messages = self.scope.segment().messages() as usize;
        let blocks =
            stretches::covered(&within) * self.scope.segment().block_count() / messages.max(1);
        let is_worth_it =
            trees.iter().all(|tree| 8 * self.expected(tree, stretches::covered(&within)) >= blocks);
        for bound in bounds.filter(|_| is_worth_it) {
            if let Bound::Detail(test @ (DetailTest::Date { .. } | DetailTest::Id(_))) = bound {
                within = test.narrow(self.scope.segment(), &within);
            }
        }
        within
    }

    /// About how many of `covered` messages pass.
    fn expected(&self, tree: &Tree, covered: usize) -> usize {
        let each =
            |trees: &[Tree]| Vec::from_iter(trees.iter().map(|tree| self.expected(tree, covered)));
        match tree {
            Tree::All(trees) => each(trees).into_iter().min().unwrap_or(covered),
            Tree::Any(trees) => each(trees).into_iter().sum(),
            Tree::Not(_) => covered,
            Tree::Clause(clause) => match &self.clauses[*clause] {
                Bound::Text(_, readings) => {
                    let all: u64 = readings.iter().map(|bound| bound.estimate() as u64).sum();
                    (all.saturating_mul(covered as u64)
                        / u64::from(self.scope.segment().messages().max(1)))
                        as usize
                }
                Bound::Names(names) => names.count().min(covered),
                Bound::Detail(DetailTest::Id(_)) => covered / MESSAGES_PER_ID,
                Bound::Detail(DetailTest::Date { .. }) => covered,
                Bound::Detail(DetailTest::Field { .. }) => covered + 1,
            },
        }
    }

    /// Whether testing a message takes reading its text or its other fields.
    fn is_slow(&self, tree: &Tree) -> bool {
        match tree {
            Tree::All(trees) | Tree::Any(trees) => trees.iter().any(|tree| self.is_slow(tree)),
            Tree::Not(tree) => self.is_slow(tree),
            Tree::Clause(clause) => match &self.clauses[*clause] {
                Bound::Text(_, readings) => readings.iter().any(BoundReading::needs_text),
                bound => matches!(bound, Bound::Detail(DetailTest::Field { .. })),
            },
        }
    }
}
