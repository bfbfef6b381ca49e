//! How often each of some hits holds any of a word's terms.
//!
//! There are two ways to count a term. Looking the hits up in its list skips most of a list that is
//! far longer than they are. Otherwise it is quicker to add the whole list to an array with a tally
//! for every message of the segment, and to read the hits' tallies from that at the end.

use super::Tally;
use crate::error::Result;
use crate::index::{Lists, Term};

/// A list is added whole if it has no more than this many messages for each hit.
const WHOLE_PER_HIT: usize = 6;
/// Clearing this many messages' tallies takes as long as looking one hit up.
const CLEARED_PER_LOOK_UP: usize = 48;

/// The tally of each of `hits`, which are in order. `all_hold_one` says that none is without a term.
pub(super) fn tally_terms(
    lists: &Lists,
    terms: &[Term],
    hits: &[u32],
    all_hold_one: bool,
) -> Result<Vec<Tally>> {
    let [everywhere] = lists.everywhere();
    let is_small = |term: &Term| term.list.len() <= WHOLE_PER_HIT * hits.len();
    let look_ups =
        terms.iter().filter(|term| is_small(term)).map(|it| it.list.len().min(hits.len()));
    let has_array = look_ups.sum::<usize>() * CLEARED_PER_LOOK_UP > everywhere.len();
    let mut array = vec![Tally::NONE; if has_array { everywhere.len() } else { 0 }];
    let is_added_whole = |term: &Term| has_array && is_small(term);

    if let [only] = terms
        && all_hold_one
        && lists.is_long(&only.list)
    {
        // Every hit has it once, so only its repeats are read.
        let once = Tally::new(only.closeness, 1);
        if is_added_whole(only) {
            let array = &mut array[..];
            array.fill(once);
            lists.count_all_repeats(&only.list, |at, more| {
                array[at as usize] = once.repeated(more)
            })?;
            return Ok(hits.iter().map(|&hit| array[hit as usize]).collect());
        }
        let mut tallies = vec![once; hits.len()];
        let own = &mut tallies[..];
        lists.count_repeats(&only.list, hits, move |at, more| own[at] = own[at].repeated(more))?;
        return Ok(tallies);
    }

    let mut tallies = vec![Tally::NONE; hits.len()];
    for term in terms {
        let closeness = term.closeness;
        if is_added_whole(term) {
            let array = &mut array[..];
            lists.count_all(&term.list, move |at, times| {
                array[at as usize] = array[at as usize].plus(Tally::new(closeness, times));
            })?;
        } else {
            let own = &mut tallies[..];
            lists.count(&term.list, hits, move |at, times| {
                own[at] = own[at].plus(Tally::new(closeness, times).only_if(times > 0));
            })?;
        }
    }
    if has_array {
        for (tally, &hit) in tallies.iter_mut().zip(hits) {
            *tally = tally.plus(array[hit as usize]);
        }
    }
    Ok(tallies)
}
