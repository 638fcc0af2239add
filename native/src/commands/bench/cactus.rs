//! The cactus plot: how many instances each tool solves within a time.

use std::path::Path;

use plotters::prelude::*;

use super::results::Row;
use super::summary::solved_times;
use crate::commands::check::output::Target;

/// Blue, orange and black stay apart under every common colour blindness.
const COLOURS: [RGBColor; 3] = [RGBColor(0, 102, 204), RGBColor(230, 120, 0), BLACK];

/// The file is checked before the runs, so that a wrong path costs none of them.
pub struct Plot(Target);

impl Plot {
    pub fn create(path: &Path) -> anyhow::Result<Plot> {
        Target::new(path, []).map(Plot)
    }

    pub fn draw(self, rows: &[Row], limit: f64) -> anyhow::Result<()> {
        let mut svg = String::new();
        render(&mut svg, rows, limit)?;
        self.0.write(svg.as_bytes())
    }
}

fn render(svg: &mut String, rows: &[Row], limit: f64) -> anyhow::Result<()> {
    let times = solved_times(rows).flat_map(|(_, times)| times);
    let shortest = 10_f64.powf(times.fold(limit / 10.0, f64::min).log10().floor());
    let area = SVGBackend::with_string(svg, (720, 440)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(64)
        .build_cartesian_2d(0..rows.len() + 1, (shortest..limit).log_scale())?;
    chart
        .configure_mesh()
        .x_desc(format!("instances solved, of {}", rows.len()))
        .y_desc("seconds for each")
        .y_label_formatter(&|seconds| format!("{}", *seconds as f32))
        .label_style(("sans-serif", 16))
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;
    for ((tool, times), colour) in solved_times(rows).zip(COLOURS) {
        let style = colour.filled().stroke_width(2);
        chart
            .draw_series(LineSeries::new((1..).zip(times), style).point_size(2))?
            .label(tool)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 16))
        .background_style(WHITE.mix(0.8))
        .draw()?;
    Ok(area.present()?)
}
