// Package python holds the adapter that Python simulators import, built into isdc.
//
// This package is internal to isdc and may change in any release.
package python

import _ "embed"

// AdapterFile is the name under which a simulator finds the adapter.
const AdapterFile = "isdc_simulator.py"

// Adapter is the text of that file.
//
//go:embed isdc_simulator.py
var Adapter string
