//! The summary plot: for each regressor, a dot for each obligation and influential feature.

use fastlec_core::schedule::Features;
use plotters::prelude::*;

use super::canvas::{FONT, Panel, colour_scale, panels};
use super::record::Record;

/// The features that are shown, as in the paper's figure.
const ROWS: usize = 9;

pub fn draw(records: &[Record], engines: &[&String]) -> anyhow::Result<String> {
    panels(engines.len(), (620, 440), |position, panel| swarm(panel, records, engines[position]))
}

fn swarm(panel: &Panel, records: &[Record], engine: &str) -> anyhow::Result<()> {
    let dots = |feature: usize| {
        records.iter().filter_map(move |record| {
            let shap = record.attributions.get(engine)?.contributions[feature];
            Some((shap, record.features.0[feature]))
        })
    };
    let influence = |feature: usize| dots(feature).map(|(shap, _)| shap.abs()).sum::<f64>();
    let mut features: Vec<usize> = (0..Features::COUNT).collect();
    features.sort_by(|&a, &b| influence(a).total_cmp(&influence(b)));
    let rows = &features[Features::COUNT - ROWS..];
    let reach = rows.iter().flat_map(|&row| dots(row)).fold(0.1, |far, dot| dot.0.abs().max(far));

    let mut chart = ChartBuilder::on(panel)
        .caption(
            format!("{engine}: blue for a low value of the feature, orange for a high one"),
            FONT,
        )
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(170)
        .build_cartesian_2d(-1.1 * reach..1.1 * reach, -0.5..ROWS as f64 - 0.5)?;
    let name =
        |row: &f64| rows.get(row.round() as usize).map_or("", |&at| Features::NAMES[at]).into();
    chart
        .configure_mesh()
        .x_desc("SHAP value, in log10 seconds")
        .x_labels(7)
        .y_labels(ROWS)
        .y_label_formatter(&name)
        .label_style(FONT)
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;
    let mut rng = fastrand::Rng::with_seed(0);
    for (row, &feature) in rows.iter().enumerate() {
        let colour = colour_scale(dots(feature).map(|(_, value)| value));
        chart.draw_series(dots(feature).map(|(shap, value)| {
            let jitter = 0.5 * (rng.f64() - 0.5);
            Circle::new((shap, row as f64 + jitter), 3, colour(value).mix(0.8).filled())
        }))?;
    }
    Ok(())
}
