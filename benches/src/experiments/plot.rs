//! Line plots as SVG.

use anyhow::Result;
use plotters::prelude::*;

/// Okabe and Ito's colours, which stay apart under colour blindness.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

#[derive(Clone, Copy)]
pub enum Scale {
    Linear,
    Whole,
    Log2,
    Log10,
}

impl Scale {
    fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear | Self::Whole => value,
            Self::Log2 => value.log2(),
            Self::Log10 => value.log10(),
        }
    }

    /// Only whole positions get a label, unless the scale is linear.
    fn label(self, position: f64) -> String {
        let whole = position.round() as i32;
        let raised = || whole.to_string().chars().map(superscript).collect::<String>();
        match self {
            Self::Linear => format!("{position:.1}"),
            _ if (position - position.round()).abs() > 1e-6 => String::new(),
            Self::Whole => whole.to_string(),
            Self::Log2 if whole <= 10 => 2_f64.powi(whole).to_string(),
            Self::Log2 => format!("2{}", raised()),
            Self::Log10 => format!("10{}", raised()),
        }
    }
}

fn superscript(digit: char) -> char {
    digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
}

pub struct Line {
    pub name: String,
    pub points: Vec<(f64, f64)>,
    /// A dashed line takes the colour of the one before it.
    pub dashed: bool,
}

impl Line {
    pub fn new(name: impl Into<String>, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.into(), points, dashed: false }
    }
}

pub struct Plot<'a> {
    pub file: &'a str,
    pub title: &'a str,
    pub x: (&'a str, Scale),
    pub y: (&'a str, Scale),
}

impl Plot<'_> {
    /// Writes the plot to its file in `docs`, and returns the Markdown that shows it.
    pub fn draw(&self, lines: &[Line]) -> Result<String> {
        let place = |&(x, y): &(f64, f64)| (self.x.1.position(x), self.y.1.position(y));
        let range = |scale, pick: fn((f64, f64)) -> f64| {
            let values = lines.iter().flat_map(|line| &line.points).map(place).map(pick);
            let (low, high) =
                values.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
            let margin = (high - low) / 40.0;
            if matches!(scale, Scale::Linear) {
                0.0..high + margin
            } else {
                low - margin..high + margin
            }
        };

        let path = crate::root().join("docs").join(self.file);
        let page = SVGBackend::new(&path, (860, 400)).into_drawing_area();
        page.fill(&WHITE)?;
        let (left, legend) = page.split_horizontally(610);
        let mut chart = ChartBuilder::on(&left)
            .caption(self.title, ("sans-serif", 20))
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(60)
            .build_cartesian_2d(range(self.x.1, |at| at.0), range(self.y.1, |at| at.1))?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(228, 228, 228))
            .label_style(("sans-serif", 16))
            .x_desc(self.x.0)
            .y_desc(self.y.0)
            .x_label_formatter(&|&at| self.x.1.label(at))
            .y_label_formatter(&|&at| self.y.1.label(at))
            .draw()?;

        let mut solid_lines = 0;
        for (row, line) in (0..).zip(lines) {
            solid_lines += usize::from(!line.dashed);
            let colour = COLOURS[(solid_lines - 1) % COLOURS.len()];
            let (style, points) = (colour.stroke_width(2), line.points.iter().map(place));
            let key = vec![(0, 60 + 24 * row), (26, 60 + 24 * row)];
            legend.draw(&Text::new(line.name.clone(), (34, 53 + 24 * row), ("sans-serif", 16)))?;
            if line.dashed {
                chart.draw_series(DashedLineSeries::new(points, 6, 4, style))?;
                legend.draw(&plotters::element::DashedPathElement::new(key, 6, 4, style))?;
            } else {
                chart.draw_series(LineSeries::new(points, style))?;
                legend.draw(&PathElement::new(key, style))?;
            }
        }
        page.present()?;
        Ok(format!("![{}]({})\n\n", self.title, self.file))
    }
}
