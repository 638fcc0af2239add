//! Drawing a circuit by levels, inputs at the bottom, with a value on some of its nodes.

use fastlec_core::{Node, Xag};
use plotters::prelude::*;

use super::account::figure;
use super::canvas::{FONT, Panel, colour_scale, panels};

const SIZE: (u32, u32) = (760, 820);
const MARGIN: f64 = 56.0;

/// What one panel shows.
pub struct Layer {
    pub title: &'static str,
    pub values: Vec<(Node, f64)>,
    /// Whether each value is written beside its node.
    pub is_labelled: bool,
}

pub fn draw(xag: &Xag, layers: &[Layer]) -> anyhow::Result<String> {
    let places = lay_out(xag);
    panels(layers.len(), SIZE, |position, panel| paint(panel, xag, &places, &layers[position]))
}

/// Spreads each level evenly, its gates in the order of their fan-ins' mean position.
fn lay_out(xag: &Xag) -> Vec<(i32, i32)> {
    let mut depths = vec![0; xag.num_nodes()];
    let mut levels: Vec<Vec<Node>> = vec![xag.inputs().map(|input| input.node()).collect()];
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate).map(|fanin| depths[fanin.node().index()]);
        depths[gate.index()] = a.max(b) + 1;
        levels.resize(levels.len().max(a.max(b) + 2), Vec::new());
        levels[depths[gate.index()]].push(gate);
    }
    let (width, height) = (f64::from(SIZE.0) - MARGIN, f64::from(SIZE.1) - 1.5 * MARGIN);
    let rise = height / (levels.len() - 1).max(1) as f64;
    let mut places = vec![(0, 0); xag.num_nodes()];
    for (depth, level) in levels.iter_mut().enumerate() {
        if depth > 0 {
            level.sort_by_key(|&gate| {
                xag.fanins(gate).map(|f| places[f.node().index()].0).iter().sum::<i32>()
            });
        }
        for (rank, node) in level.iter().enumerate() {
            let x = MARGIN / 2.0 + width * (rank as f64 + 0.5) / level.len() as f64;
            places[node.index()] = (x as i32, (MARGIN + height - rise * depth as f64) as i32);
        }
    }
    places
}

fn paint(panel: &Panel, xag: &Xag, places: &[(i32, i32)], layer: &Layer) -> anyhow::Result<()> {
    let values = || layer.values.iter().map(|&(_, value)| value);
    let (low, high) = (values().reduce(f64::min), values().reduce(f64::max));
    let [low, high] = [low, high].map(|end| figure(end.unwrap_or(0.0)));
    let title =
        format!("{}, from {low} (blue) to {high} (orange); XOR gates are square", layer.title);
    panel.draw(&Text::new(title, (16, 16), FONT))?;
    for gate in xag.gates() {
        let [a, b] = xag.fanins(gate).map(|fanin| places[fanin.node().index()]);
        panel.draw(&PathElement::new([a, places[gate.index()], b], BLACK.mix(0.12)))?;
    }
    let mark = |node: Node, radius: i32, colour: RGBColor| {
        let (x, y) = places[node.index()];
        if xag.is_xor(node) {
            let corners = [(x - radius, y - radius), (x + radius, y + radius)];
            panel.draw(&Rectangle::new(corners, colour.filled()))
        } else {
            panel.draw(&Circle::new((x, y), radius, colour.filled()))
        }
    };
    for node in xag.nodes().skip(1) {
        mark(node, 2, RGBColor(170, 170, 170))?;
    }
    let colour = colour_scale(values());
    for &(node, value) in layer.values.iter().filter(|&&(node, _)| node.index() < places.len()) {
        mark(node, if layer.is_labelled { 7 } else { 4 }, colour(value))?;
        if layer.is_labelled {
            let (x, y) = places[node.index()];
            panel.draw(&Text::new(format!("{node:?}: {}", figure(value)), (x + 9, y - 7), FONT))?;
        }
    }
    Ok(())
}
