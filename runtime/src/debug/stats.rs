//! `--stats` and `--coverage`.

use super::RuleEntry;
use super::recorder::Recorder;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt::Write;
use std::time::Duration;

/// The totals of a goal, and a row for each rule that was tried, the busiest first.
pub(super) fn report(recorder: &Recorder, time: Duration) -> String {
    // The rules of a symbol are tried in order, so one has failed whenever a later one fired, or none did.
    let mut passed_on = HashMap::new();
    let mut rows = Vec::new();
    for (rule, counts) in recorder.rules.iter().zip(&recorder.counts).rev() {
        let later: &mut u64 = passed_on.entry(rule.head.number()).or_default();
        let failed = *later + counts.given_up;
        *later = failed + counts.firings;
        rows.extend((*later > 0).then_some((counts.firings, failed, rule)));
    }
    rows.reverse();
    rows.sort_by_key(|&(firings, failed, _)| Reverse((firings, failed)));

    let mut report = format!(
        "firings:      {}\nfailed tries: {}\nwake-ups:     {}\ntime:         {:.3} s\npeak memory:  {:.1} MiB\n",
        recorder.steps,
        rows.iter().map(|row| row.1).sum::<u64>(),
        recorder.wake_ups,
        time.as_secs_f64(),
        recorder.peak_memory as f64 / f64::from(1 << 20),
    );
    if !rows.is_empty() {
        _ = writeln!(report, "{:>12} {:>12}  rule", "fired", "failed");
    }
    for (firings, failed, rule) in rows {
        _ = writeln!(report, "{firings:>12} {failed:>12}  {}", described(rule));
    }
    report
}

/// The program's own rules that were not fired.
pub(super) fn coverage(rules: &[RuleEntry], fired: &[bool]) -> String {
    let own = || rules.iter().zip(fired).filter(|(rule, _)| !rule.bundled);
    let missed: Vec<_> =
        own().filter(|(_, fired)| !**fired).map(|(rule, _)| format!("    {}\n", described(rule))).collect();
    let (all, heading) = (own().count(), if missed.is_empty() { "" } else { "; no test fired these:" });
    format!("coverage: {} of {all} rules fired{heading}\n{}\n", all - missed.len(), missed.concat())
}

fn described(rule: &RuleEntry) -> String {
    match rule.symbols.first() {
        Some((name, Some(arity))) => format!("{rule} for {name}/{arity}"),
        Some((name, None)) => format!("{rule} for {name}"),
        None => format!("{rule} for a variable"),
    }
}
