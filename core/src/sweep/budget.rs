//! Sharing time among the steps of a sweep.
//!
//! Time is counted in nominal seconds. Engines work them out from their own ticks (conflicts,
//! nodes, patterns) and not from a clock, so that a run repeats.
//!
//! Each round has an *effort*: the time that one attempt at a pair may take. Each step has an
//! account, which gets a multiple of the effort in each round and is charged what the step really
//! spends. Time that settles a pair is given back, for some steps with a reward on top. So a step
//! that pays goes on, and one that has overspent in vain sits out until its debt is made up.

use super::Parameters;
use super::steps::Progress;

/// How a step's account is kept.
#[derive(Clone, Copy, Default)]
pub(super) struct Terms {
    /// Its income in a round, in multiples of that round's effort.
    pub share: f64,
    /// What it gets back for each second that has settled a pair.
    pub refund: f64,
    /// The failures that it is not charged for, at the start of a run.
    pub free_failures: usize,
}

struct Account {
    step: &'static str,
    terms: Terms,
    balance: f64,
}

pub(super) struct Budget<'a> {
    parameters: &'a Parameters,
    round: u32,
    effort: f64,
    accounts: Vec<Account>,
    /// The account of the step that is running.
    current: usize,
    /// What all steps have spent, and the part of it that has settled pairs.
    spent: f64,
    useful: f64,
}

impl<'a> Budget<'a> {
    pub fn new(parameters: &'a Parameters) -> Budget<'a> {
        let effort = parameters.first_effort;
        Budget {
            parameters,
            round: 0,
            effort,
            accounts: Vec::new(),
            current: 0,
            spent: 0.0,
            useful: 0.0,
        }
    }

    /// The number of this round, from 0.
    pub fn round(&self) -> u32 {
        self.round
    }

    pub fn effort(&self) -> f64 {
        self.effort
    }

    pub fn spent(&self) -> f64 {
        self.spent
    }

    /// Makes a step's account the current one, and opens it if it is new.
    pub fn switch_to(&mut self, step: &'static str, terms: Terms) {
        let known = self.accounts.iter().position(|account| account.step == step);
        self.current = known.unwrap_or_else(|| {
            self.accounts.push(Account { step, terms, balance: terms.share * self.effort });
            self.accounts.len() - 1
        });
    }

    /// What the current step has left in this round. It is negative for a debt.
    pub fn balance(&self) -> f64 {
        self.accounts[self.current].balance
    }

    /// Charges the current step for time that has settled a pair.
    pub fn charge_success(&mut self, seconds: f64) {
        let account = &mut self.accounts[self.current];
        account.balance += (account.terms.refund - 1.0) * seconds;
        self.spent += seconds;
        self.useful += seconds;
    }

    /// Charges the current step for an attempt that has settled nothing.
    pub fn charge_failure(&mut self, seconds: f64) {
        let free_failures = &mut self.accounts[self.current].terms.free_failures;
        if let Some(left) = free_failures.checked_sub(1) {
            *free_failures = left;
            self.spent += seconds;
        } else {
            self.charge_overhead(seconds);
        }
    }

    /// Charges the current step for work that settles nothing by itself, such as cutting out cones.
    pub fn charge_overhead(&mut self, seconds: f64) {
        self.accounts[self.current].balance -= seconds;
        self.spent += seconds;
    }

    /// Sets the effort of the next round, and pays each step its income. Debts carry over, but
    /// savings do not, as they would let a step that has waited hold up all others.
    pub fn next_round(&mut self, progress: Progress) {
        let parameters = self.parameters;
        let grown = if progress == Progress::Made {
            // A miter may need thousands of easy rounds. If each raised the effort regardless, one
            // hopeless attempt would soon be allowed to run for hours.
            let earned = parameters.most_effort_per_useful * self.useful;
            (parameters.growth_with_progress * self.effort).min(earned).max(self.effort)
        } else {
            parameters.growth_without_progress * self.effort
        };
        self.effort = grown.max(parameters.least_effort_per_useful * self.useful);
        self.round += 1;
        for account in &mut self.accounts {
            account.balance = account.balance.min(0.0) + account.terms.share * self.effort;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TERMS: Terms = Terms { share: 1.0, refund: 2.0, free_failures: 1 };

    #[test]
    fn a_step_that_pays_earns_time_and_one_that_fails_waits() {
        let mut budget = Budget::new(&Parameters::DEFAULT);
        let effort = budget.effort();
        budget.switch_to("pays", TERMS);
        budget.charge_success(effort);
        assert_eq!(budget.balance(), 2.0 * effort);

        budget.switch_to("fails", TERMS);
        budget.charge_failure(100.0 * effort);
        assert_eq!(budget.balance(), effort, "the first failure is free");
        budget.charge_failure(20.0 * effort);
        let mut waited = 0;
        while budget.balance() <= 0.0 {
            budget.next_round(Progress::NeedsEffort);
            waited += 1;
        }
        assert_eq!(waited, 3, "its income is 1, 3, 9 and 27 times the first effort");
        budget.switch_to("pays", TERMS);
        assert_eq!(budget.balance(), budget.effort(), "savings do not carry over");
    }

    #[test]
    fn many_easy_rounds_raise_the_effort_no_further_than_they_have_paid() {
        let mut budget = Budget::new(&Parameters::DEFAULT);
        budget.switch_to("step", TERMS);
        for _ in 0..1000 {
            budget.charge_success(1e-3);
            budget.charge_failure(budget.effort());
            budget.next_round(Progress::Made);
        }
        assert!((0.25..=2.1).contains(&budget.effort()), "{}", budget.effort());
    }
}
