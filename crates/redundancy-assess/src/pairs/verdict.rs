//! What the pairs say about safety, in words.

use super::results::{MemberPair, Pairs};
use redundancy_model::diagnostics::verdict::{Evidence, share_of_losses};
use redundancy_model::wording::{counted, significant, some_of};
use redundancy_model::{Id, Safety, Verdict, Warning};

impl Pairs {
    /// Whether the structure is a mechanism without any two members, and under load cases whether it
    /// stands without each member and its backup.
    pub fn verdict(&self) -> &Verdict {
        self.verdict.as_ref().expect("a search ends with its verdict")
    }

    /// With these before its own warnings, and the verdict that follows.
    #[doc(hidden)]
    pub fn with_warnings(mut self, warnings: &[Warning]) -> Self {
        self.warnings.splice(0..0, warnings.iter().cloned());
        self.verdict = Some(Verdict::decide(self.evidence()));
        self
    }

    fn evidence(&self) -> Evidence<'_> {
        let mut evidence = self.without_loads();
        let Some(losses) = &self.losses else { return evidence };
        let of_all = |count: usize, checked: usize| {
            let share = if count == checked { "the".into() } else { format!("{count} of the") };
            format!(
                "{share} {} of a member and its backup, out of {}",
                counted(checked, "pair"),
                self.pairs
            )
        };
        let loaded = losses.evidence(of_all);
        let is_checked = !losses.scenarios.is_empty();
        let singles = self.singles.as_ref().filter(|all| all.verdict().safety != Safety::Pass);
        let mut notes = std::mem::take(&mut evidence.notes);
        if let Some(singles) = singles {
            notes.push(format!("Of {}, none fails.", loaded.covers));
            let alone = singles.evidence(|count, all| share_of_losses(count, all, false));
            return Evidence { notes: [notes, alone.notes].concat(), ..alone };
        }
        if !evidence.fails || losses.intact_failure().is_some() {
            notes.insert(0, format!("By stiffness alone, {}.", evidence.governing));
            evidence = Evidence { warnings: evidence.warnings, notes: Vec::new(), ..loaded };
            if !is_checked {
                evidence.incomplete = Some("no member has a backup to be lost with".into());
            }
        } else if is_checked {
            notes.insert(0, format!("For {}: {}.", loaded.covers, loaded.governing));
        }
        let stands = |member: &MemberPair| {
            let loss = member.scenario.as_ref().and_then(|id| losses.get(id));
            member.critical_pair && loss.is_some_and(|loss| !loss.critical)
        };
        notes.extend(self.members.iter().any(stands).then(|| {
            "A critical pair that only leaves a node without members is no collapse under load, unless that \
             node is loaded."
                .into()
        }));
        notes.extend(self.singles.as_ref().map(|_| "Every single loss passes too.".into()));
        notes.extend(is_checked.then(|| {
            "Under load, each member was paired only with its backup. Another pair may cause a worse overload."
                .into()
        }));
        Evidence { notes: [notes, loaded.notes].concat(), ..evidence }
    }

    fn without_loads(&self) -> Evidence<'_> {
        let alone: Vec<_> = self.members.iter().filter(|member| !member.takes_part()).collect();
        let failing = self.critical_pairs + self.nearly_critical_pairs;
        let pairs = counted(self.pairs as usize, "pair");
        let singles = match self.members.len() {
            1 => "1 single loss".into(),
            all => format!("{} of {all} single losses", alone.len()),
        };
        let covers = match (failing, alone.len()) {
            (0, 0) if self.pairs > 1 => format!("all {pairs} of losses"),
            (0, 0) => format!("{pairs} of losses"),
            (0, _) => singles,
            (_, 0) => format!("{failing} of {pairs} of losses"),
            _ => format!("{singles}, and {failing} of {pairs} of the others"),
        };
        Evidence {
            covers,
            governing: self.governing(&alone),
            fails: failing > 0 || !alone.is_empty(),
            incomplete: Some("no pair is checked under load".into()),
            mechanisms: self.mechanisms,
            near_mechanisms: self.near_mechanisms,
            warnings: self.warnings.iter().collect(),
            notes: self.notes(&alone),
        }
    }

    fn governing(&self, alone: &[&MemberPair]) -> String {
        let of_set =
            |set: &Vec<Id>| format!("members {} and {}", set[0].abridged(), set[1].abridged());
        let single = |member: &&MemberPair| format!("member {}", member.id.abridged());
        let critical = alone.iter().find(|member| member.critical).map(single);
        if self.indeterminacy == 0 && self.pairs == 0 && critical.is_some() {
            return "the structure is statically determinate, so no member has a backup".into();
        }
        if let Some(lost) = critical.or(self.critical_sets.first().map(of_set)) {
            return format!("without {lost}, the structure collapses");
        }
        if let Some(lost) =
            alone.first().map(single).or(self.nearly_critical_sets.first().map(of_set))
        {
            return format!("without {lost}, the structure nearly collapses");
        }
        match self.ranked().first() {
            Some(MemberPair {
                id, second_reserve: Some(reserve), backup: Some(backup), ..
            }) => format!(
                "no pair is critical, and the least second reserve is {}, that of member {} without {}",
                significant(*reserve),
                id.abridged(),
                backup.abridged()
            ),
            _ => "no pair is critical".into(),
        }
    }

    fn notes(&self, alone: &[&MemberPair]) -> Vec<String> {
        let names = some_of(alone.iter().map(|member| member.id.abridged()));
        let nearly = if alone.iter().all(|member| member.critical) { "" } else { " or nearly so" };
        let mut notes = Vec::from_iter(match alone.len() {
            0 => None,
            1 => Some(format!(
                "Member {names} is critical{nearly} by itself, and takes no part in the pairs."
            )),
            count => Some(format!(
                "{count} members are critical{nearly} by themselves, and take no part in the pairs: {names}."
            )),
        });
        let nearly = self.nearly_critical_pairs as usize;
        notes.extend((nearly > 0).then(|| {
            format!(
                "Only the rounding of the coordinates may be holding {}. Treat each as critical, as a tolerance would.",
                counted(nearly, "pair")
            )
        }));
        notes
    }
}
