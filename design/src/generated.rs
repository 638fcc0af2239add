//! Between designs and the circuits that `fastlec gen` makes and alters.

use fastlec_core::generate::Circuit;
use fastlec_core::xag::Lit;

use crate::Design;

impl Design {
    /// A generated circuit, as if read from a file.
    #[doc(hidden)]
    pub fn from_circuit(circuit: Circuit) -> Design {
        let outputs = circuit.output_names.into_iter().zip(circuit.outputs).collect();
        Design::new(circuit.xag, circuit.input_names, outputs)
    }

    /// The logic alone, unless there are registers, constraints, don't-cares, x or z.
    #[doc(hidden)]
    pub fn to_circuit(&self) -> Option<Circuit> {
        let is_plain = self.num_registers() == 0
            && self.constraints.is_empty()
            && self.outputs.iter().all(|own| [own.dont_care, own.value.unknown] == [Lit::FALSE; 2]);
        is_plain.then(|| Circuit {
            xag: self.xag.clone(),
            outputs: self.outputs().collect(),
            input_names: (0..self.num_inputs()).map(|at| self.input_name(at)).collect(),
            output_names: (0..self.outputs.len()).map(|at| self.output_name(at)).collect(),
        })
    }

    /// Whether [`Design::to_circuit`] finds names, rather than making them up.
    #[doc(hidden)]
    pub fn has_input_names(&self) -> bool {
        self.inputs.iter().any(Option::is_some)
    }
}
