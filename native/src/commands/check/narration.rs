//! The events of a run in words, for `--verbose`.

use std::io::{self, Write};

use fastlec::{Event, Miter, Report};

/// Tells an event on standard error. Single merges and refinements are too many to read.
pub fn tell(miter: &Miter, event: &Event) {
    let line = match event {
        Event::RoundStarted { round, gates, candidates } => {
            format!("round {round}: {gates} gates, {candidates} candidates")
        }
        Event::ObligationSent { id, pairs, inputs, gates, plan, at } => {
            let running = plan.shares.iter().filter(|share| share.threads > 0);
            let shares: Vec<String> =
                running.map(|share| format!("{} x{}", share.engine, share.threads)).collect();
            let (pairs, shares) = (pairs.len(), shares.join(", "));
            format!(
                "{at:.3} s: obligation {id} ({pairs} pairs, {inputs} inputs, {gates} gates) \
                 goes to {shares}"
            )
        }
        Event::ObligationEnded { id, winner: Some(winner), proved, refuted, at } => {
            format!("{at:.3} s: obligation {id}: {proved} proved, {refuted} refuted, by {winner}")
        }
        Event::ObligationEnded { id, at, .. } => format!("{at:.3} s: obligation {id} stays open"),
        Event::OutputProved { output } => format!("{} is proved", miter.output_name(*output)),
        Event::Counterexample { output, .. } => format!("{} differs", miter.output_name(*output)),
        _ => return,
    };
    say(&line);
}

/// Tells the words that were proved as numbers.
pub fn tell_words(report: &Report) {
    report.words.iter().for_each(|formula| say(&format!("proved as a word: {formula}")));
}

fn say(line: &str) {
    // With standard error closed there is nobody left to tell.
    let _ = io::stderr().write_all(format!("c {line}\n").as_bytes());
}
