//! What the pictures share: panels side by side in one SVG, and a scale of colours.

use plotters::coord::Shift;
use plotters::prelude::*;

pub type Panel<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub const FONT: (&str, u32) = ("sans-serif", 15);

/// The SVG of a row of panels, each of `size` and painted by `paint` given its position.
pub fn panels(
    count: usize,
    size: (u32, u32),
    paint: impl Fn(usize, &Panel) -> anyhow::Result<()>,
) -> anyhow::Result<String> {
    let mut svg = String::new();
    {
        let columns = count.max(1);
        let area = SVGBackend::with_string(&mut svg, (size.0 * columns as u32, size.1));
        let area = area.into_drawing_area();
        area.fill(&WHITE)?;
        for (position, panel) in area.split_evenly((1, columns)).iter().enumerate().take(count) {
            paint(position, panel)?;
        }
        area.present()?;
    }
    Ok(svg)
}

/// Blue for the least of `values` and orange for the greatest, which every kind of eye tells apart.
pub fn colour_scale(values: impl Iterator<Item = f64>) -> impl Fn(f64) -> RGBColor {
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v), high.max(v)));
    move |value| {
        let heat = if high > low { (value - low) / (high - low) } else { 0.5 };
        let mix = |cold: f64, hot: f64| (cold + heat * (hot - cold)) as u8;
        RGBColor(mix(0.0, 240.0), mix(102.0, 120.0), mix(204.0, 0.0))
    }
}
