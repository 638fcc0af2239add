//! Fitting α and β of the paper's formula for exact simulation, by least squares on logarithms.

use fastlec_core::schedule::EnumerationFormula;

use super::boosting::mean;
use super::table::{Column, Row, rounded};

/// What stands when no run of exact simulation was short enough to time.
const PAPERS: EnumerationFormula = EnumerationFormula { alpha: 0.0003, beta: 23.0 };

pub fn seconds(formula: EnumerationFormula, row: &Row) -> f64 {
    let [inputs, gates, ..] = row.features.0;
    formula.seconds(gates, inputs)
}

/// Tries each β in quarter steps; the best α for it is a geometric mean.
pub fn fit(rows: &[Row]) -> EnumerationFormula {
    let residuals = |formula: EnumerationFormula| {
        let residual =
            move |row: &Row| Some((row.timing(Column::Es).seconds? / seconds(formula, row)).ln());
        rows.iter().filter_map(residual)
    };
    if residuals(PAPERS).next().is_none() {
        return PAPERS;
    }
    let fits = (16 * 4..=40 * 4).map(|quarters| {
        let beta = f64::from(quarters) / 4.0;
        let alpha = mean(residuals(EnumerationFormula { alpha: 1.0, beta })).exp();
        EnumerationFormula { alpha: rounded(alpha), beta }
    });
    let error = |formula: &EnumerationFormula| mean(residuals(*formula).map(|r| r * r));
    fits.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(PAPERS)
}

#[cfg(test)]
mod tests {
    use fastlec_core::schedule::Features;

    use super::*;

    #[test]
    fn recovers_the_constants_behind_exact_times() {
        let truth = EnumerationFormula { alpha: 2e-6, beta: 26.5 };
        let row = |inputs: u32| {
            let features = Features([0.0; Features::COUNT]);
            let mut row =
                Row { circuit: "c".into(), cap: 1.0, features, timings: Default::default() };
            (row.features.0[0], row.features.0[1]) = (inputs.into(), (40 * inputs).into());
            row.timings[Column::Es as usize].seconds = Some(seconds(truth, &row));
            row
        };
        assert_eq!(fit(&(23..34).map(row).collect::<Vec<_>>()), truth);
        assert_eq!(fit(&[]), PAPERS);
    }
}
