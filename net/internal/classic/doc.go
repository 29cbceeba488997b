// Package classic speaks protocol 269, the wire of 64pixels as it was released.
package classic
