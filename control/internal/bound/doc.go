// Package bound finds a cost that no way of running a network can go below.
package bound
