// Package physics holds the laws of an isothermal gas network and the graph they act on.
//
// Everything is SI and every pressure is absolute. Equation numbers are those of Rasheed, Rodriguez and
// R-Moreno, J. Energy Storage 2025, doi:10.1016/j.est.2025.117840; docs/model.md gives the forms used here.
package physics
