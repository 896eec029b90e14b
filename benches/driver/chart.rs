//! One picture of our speed beside every peer: a bar for each race, on a logarithmic scale.

use crate::Ratios;

const ROW: usize = 16;
const TOP: usize = 44;
const WIDTH: usize = 720;
/// Where a bar starts, and how long it is for a factor of ten.
const LEVEL: f64 = 290.0;
const DECADE: f64 = 120.0;

fn place(ratio: f64) -> f64 {
    LEVEL + DECADE * ratio.log10().clamp(-1.0, 3.2)
}

fn text(x: f64, y: usize, style: &str, words: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y}\"{style}>{words}</text>\n")
}

/// The strongest peer comes first.
pub fn draw(ratios: &Ratios) -> String {
    let worst = |races: &[(String, f64)]| races.iter().map(|race| race.1).fold(f64::INFINITY, f64::min);
    let mut peers: Vec<_> = ratios.iter().map(|(peer, races)| (*peer, races.clone())).collect();
    peers.sort_by(|a, b| worst(&a.1).total_cmp(&worst(&b.1)));

    let (mut bars, mut y) = (String::new(), TOP);
    for (peer, mut races) in peers {
        races.sort_by(|a, b| a.1.total_cmp(&b.1));
        bars += &text(8.0, y + 11, r#" font-weight="bold""#, peer);
        for (workload, ratio) in races {
            let (left, right) = (place(ratio).min(LEVEL), place(ratio).max(LEVEL));
            let (width, colour) = (right - left, if ratio < 1.0 { "#c2410c" } else { "#2563eb" });
            let digits = usize::from(ratio < 9.95) + usize::from(ratio < 0.995);
            bars += &text(76.0, y + 11, "", &workload);
            bars +=
                &format!("<rect x=\"{left:.0}\" y=\"{y}\" width=\"{width:.0}\" height=\"13\" fill=\"{colour}\"/>\n");
            bars += &text(right + 5.0, y + 11, "", &format!("{ratio:.digits$}x"));
            y += ROW;
        }
        y += ROW / 2;
    }

    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{y}\" font-family=\"sans-serif\" \
         font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    svg += &text(8.0, 16, "", "The speed of cadmium-gen, where the peer's is 1x");
    for ratio in [0.1, 1.0, 10.0, 100.0, 1000.0] {
        let x = place(ratio);
        svg += &text(x, TOP - 10, r#" text-anchor="middle""#, &format!("{ratio}x"));
        svg += &format!("<path d=\"M{x:.0} {}V{y}\" stroke=\"#d4d4d8\"/>\n", TOP - 6);
    }
    svg + &bars + "</svg>\n"
}
