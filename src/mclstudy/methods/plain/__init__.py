"""The base of the plain methods, which are written for people to read and to change."""

from mclstudy.methods.plain.geometry import Box, box_around, distances_to, in_rings, uniform_in_box, uniform_in_disc
from mclstudy.methods.plain.mcl import Mcl
from mclstudy.methods.plain.settings import Count, HopLimit, Length, Share
from mclstudy.observations.node import Node
