// Package run drives the engine from outside. It holds no code of its own.
//
// runner takes many policies and scenarios through the engine on several workers, into a run folder. protocol is the
// JSON that a policy in another process reads and writes, and stepper lets another process take the steps itself.
package run
