//! The pictures of the worst losses. Losses that mirror each other share one.

use super::{Report, figure};
use crate::columns::worst_among;
use crate::draw::lost_members;
use crate::{Result, Scene, Style};
use maud::{Markup, html};
use redundancy_assess::{Check, Consequence, MemberLoss};
use redundancy_model::math::vector::{self, Vector};
use redundancy_model::wording::some_of;
use redundancy_model::{Id, Model};
use redundancy_plot::{Drawing, Picture, Quantity};
use std::collections::HashMap;

/// The results of mirror images may differ by this share, since bracing and loads are seldom quite symmetric.
const MIRRORED: f64 = 0.05;
/// Results within this share are the same, wherever the losses are.
const SAME: f64 = 1e-4;

/// Where losses lie in the box around a structure.
struct Places<'a> {
    nodes: HashMap<&'a Id, Vector>,
    members: HashMap<&'a Id, &'a [Id; 2]>,
    centre: Vector,
    size: f64,
    /// The last axis.
    up: usize,
}

impl<'a> Places<'a> {
    fn of(model: &'a Model) -> Self {
        let nodes: HashMap<_, _> =
            model.nodes.iter().map(|node| (&node.id, vector::padded(&node.at))).collect();
        let corner = |pick: fn(f64, f64) -> f64| {
            [0, 1, 2].map(|axis| nodes.values().map(|at| at[axis]).reduce(pick).unwrap_or(0.0))
        };
        let corners = [corner(f64::min), corner(f64::max)];
        Self {
            members: model.members.iter().map(|member| (&member.id, &member.nodes)).collect(),
            centre: vector::combine(&corners, &[0.5; 2]),
            size: vector::length(vector::difference(corners[1], corners[0])),
            up: usize::from(model.dimension) - 1,
            nodes,
        }
    }

    /// How far the nodes of a loss are from the upright planes of symmetry, on average, and their height. Mirror images share that.
    fn distances(&self, loss: &MemberLoss) -> Vector {
        let ends =
            loss.lost_members().iter().filter_map(|id| self.members.get(id).copied()).flatten();
        let points: Vec<_> =
            ends.chain(&loss.supports).filter_map(|node| self.nodes.get(node)).collect();
        [0, 1, 2].map(|axis| {
            points
                .iter()
                .map(
                    |at| {
                        if axis == self.up {
                            at[axis]
                        } else {
                            (at[axis] - self.centre[axis]).abs()
                        }
                    },
                )
                .sum::<f64>()
                / points.len() as f64
        })
    }

    fn are_alike(&self, first: &MemberLoss, second: &MemberLoss) -> bool {
        let kind = |loss: &MemberLoss| {
            (loss.consequence, loss.cause, loss.moving_nodes, loss.lost_members().len())
        };
        let value = |loss: &MemberLoss| {
            let after = &loss.after;
            let peak = after.worst_utilisation().map(|worst| worst.1).or(after.stress.as_ref());
            peak.map(|peak| peak.value).or(loss.load_share).unwrap_or(loss.reserve)
        };
        let is_within = |share: f64| (value(first) - value(second)).abs() <= share * value(first);
        let are_mirrored = || {
            vector::length(vector::difference(self.distances(first), self.distances(second)))
                <= 1e-4 * self.size
        };
        kind(first) == kind(second) && (is_within(SAME) || (is_within(MIRRORED) && are_mirrored()))
    }
}

impl Report<'_> {
    pub(super) fn pictures(&self) -> Result<Markup> {
        let places = Places::of(&self.model);
        let ranked = self.losses.ranked();
        let most = self.options.pictures;
        let mut leaders: Vec<&MemberLoss> = Vec::new();
        for &loss in &ranked {
            let is_collapse = |loss: &MemberLoss| loss.consequence == Consequence::Collapse;
            let of_its_sort =
                leaders.iter().filter(|leader| is_collapse(leader) == is_collapse(loss));
            if of_its_sort.count() < most
                && !leaders.iter().any(|leader| places.are_alike(leader, loss))
            {
                leaders.push(loss);
            }
        }
        let mut figures = Vec::new();
        for (index, &loss) in worst_among(leaders.clone(), most).iter().enumerate() {
            let is_led_by_it = |other: &&&MemberLoss| {
                let leader = leaders.iter().find(|leader| places.are_alike(leader, other));
                other.id != loss.id && leader.is_some_and(|leader| leader.id == loss.id)
            };
            let alike: Vec<_> =
                ranked.iter().filter(is_led_by_it).map(|other| other.id.on_one_line()).collect();
            let caption = html! {
                strong { (index + 1) ". " } (self.losses.verdict_on(loss))
                @if !alike.is_empty() {
                    " This also stands for the losses that mirror or repeat it: " (some_of(alike.into_iter())) "."
                }
            };
            figures.push(figure(&self.picture_of(loss)?, caption));
        }
        Ok(html! {
            @for (index, figure) in figures.iter().enumerate() {
                div.together { @if index == 0 { h2 { "The worst losses" } } (figure) }
            }
        })
    }

    /// A collapse leaves nothing to deform, so its picture only marks what is lost.
    fn picture_of(&self, loss: &MemberLoss) -> Result<Picture> {
        let view = self.options.view;
        if loss.consequence == Consequence::Collapse || loss.worst_case().is_none() {
            let mut model = self.model.clone();
            model.supports.retain(|support| !loss.supports.contains(&support.node));
            let (title, callouts) = (format!("without {}", loss.id), [lost_members(loss)]);
            let drawing = Drawing::new(&model, &title).without(loss.lost_members());
            return Ok(drawing.pointing_out(&callouts).view(view).for_paper(true).picture()?);
        }
        let is_unstable =
            loss.cause == Some(Check::Instability) && loss.after.buckling_factor.is_some();
        let style = Style {
            quantity: is_unstable.then_some(Quantity::BucklingShape),
            view,
            is_for_paper: true,
        };
        self.project.draw(Scene::After { losses: self.losses, loss }, &style)
    }
}
