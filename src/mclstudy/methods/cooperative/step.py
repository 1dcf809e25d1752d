"""One step of the whole network: predict, weigh by the anchors, exchange summaries, resample."""

from typing import Any, NamedTuple

import numpy as np

from mclstudy.compiled import inlined, kernel
from mclstudy.methods.cooperative.cloud import count_factor, exponentiate, extent, fold, resample, summarise
from mclstudy.methods.cooperative.connectivity import learn_radio, variance_towards, weigh_link
from mclstudy.methods.cooperative.contacts import list_contacts
from mclstudy.methods.cooperative.motion import change_habits, learn_habits, mean_square, move, steer
from mclstudy.methods.cooperative.readings import Signal, weigh_reading
from mclstudy.methods.cooperative.recovery import seed, seed_box, update_doubt
from mclstudy.methods.cooperative.smoother import Lineage, remember
from mclstudy.methods.cooperative.state import EAST, HEARD, NORTH, SPEED, UNHEARD, Nodes, Rules, Work, X, Y
from mclstudy.methods.particles import Beliefs, Scene
from mclstudy.methods.random import f32
from mclstudy.observations import Status

_NO_FIX, _FIX, _RESTARTED, _COASTING = (int(status) for status in Status)


class Team(NamedTuple):
    """All that the kernels work on."""

    scene: Scene
    signal: Signal
    rules: Rules
    nodes: Nodes
    work: Work
    sent: np.ndarray  # (nodes,) SUMMARY: what each node last broadcast
    fresh: np.ndarray  # (nodes,) SUMMARY: what it will broadcast next
    oracle: np.ndarray  # (steps, nodes, 2) true positions to broadcast instead, or no steps
    results: Beliefs
    lineage: Lineage


@kernel
def advance(team: Team, first: int, end: int) -> None:
    """Run the steps from `first` up to `end`. Within a round, every node reads what was sent before it began."""
    scene, work, rounds = team.scene, team.work, max(team.rules.rounds, 1)
    for step in range(first, end):
        for node in range(scene.anchors, len(team.sent)):
            predict(team, step, node)
        for turn in range(rounds):
            broadcast(team, step)
            for node in range(scene.anchors, len(team.sent)):
                count = list_contacts(scene.links, step, node, team.rules.two_hop, work.contacts, work.listed)
                contacts = work.contacts[:count]
                if turn == 0:
                    prepare(team, step, node, contacts)
                if team.nodes.private[node - scene.anchors].status in (_FIX, _RESTARTED):
                    update(team, step, node, contacts, turn == 0)
                if turn == rounds - 1:
                    conclude(team, step, node, contacts)


@inlined
def predict(team: Team, step: int, node: int) -> None:
    """Move a node's particles, and summarise where they now are."""
    scene, work, row = team.scene, team.work, node - team.scene.anchors
    cloud, private, k = team.nodes.clouds[row], team.nodes.private[row], team.rules.k
    if private.status != _NO_FIX:
        change_habits(cloud, team.nodes.habits[step % 2, row], k[9], work.tally)
        steer(cloud, scene.width, scene.height, scene.max_speed, work.tally, k)
        jitter = np.sqrt(private.blur) * k[17]
        move(cloud[X], cloud[EAST], cloud[SPEED], scene.width, jitter, work.tally)
        move(cloud[Y], cloud[NORTH], cloud[SPEED], scene.height, jitter, work.tally)
        work.weights[:] = 1
        summarise(cloud, work.weights, private.blur, team.fresh[node])


@inlined
def broadcast(team: Team, step: int) -> None:
    """Every node sends its summary."""
    scene = team.scene
    for node in range(len(team.sent) if team.rules.rounds else scene.anchors):
        team.sent[node] = team.fresh[node]
        if node < scene.anchors or len(team.oracle):
            summary = team.sent[node]
            place = scene.anchor_positions[step, node] if node < scene.anchors else team.oracle[step, node]
            summary.x, summary.y, summary.known = place[0], place[1], not np.isnan(place[0])
            summary.xx = summary.xy = summary.yy = 0


@inlined
def prepare(team: Team, step: int, node: int, contacts: np.ndarray) -> None:
    """Set the node's status, and seed its cloud if it has none or is lost."""
    scene, work, rules, row = team.scene, team.work, team.rules, node - team.scene.anchors
    cloud, private, own, k = team.nodes.clouds[row], team.nodes.private[row], team.fresh[node], rules.k
    informed, new = scene.flood.start[step, node + 1] > scene.flood.start[step, node], private.status == _NO_FIX
    for contact in contacts:
        informed |= contact.kind != UNHEARD and team.sent[contact.peer].known != 0
    if not informed:
        private.status = _NO_FIX if new else _COASTING
        private.blur = 0
        return

    log_weights, private.status = team.nodes.own_log_weights[row], _FIX
    log_weights[:] = 0
    if not new:
        if rules.learn_radio:
            learn_radio(team.nodes.radios[row], private, own, team.sent, contacts, scene.radio_range)
        if len(team.signal.ranges):
            private.smear = mean_square(cloud[SPEED]) * k[27]
        update_doubt(scene, team.signal, step, node, private, team.sent, contacts, k)
    if new or (rules.reseed and private.doubt > k[14]):
        box = seed_box(scene, step, node, private.edge, team.sent, contacts)
        seed(cloud, 1 if new else 2, box, scene.max_speed, work.tally)
        work.weights[:] = 1
        summarise(cloud, work.weights, f32(0), own)
        if not new:
            log_weights[::2], private.status = -k[15], _RESTARTED
            private.doubt *= k[18]
    least = f32(1e-4) * min(scene.radio_range, scene.width)
    private.blur = (own.xx + own.yy) * min(k[16] / f32(len(log_weights)), f32(0.1)) + least * least
    private.x0, private.x1 = extent(cloud[X])
    private.y0, private.y1 = extent(cloud[Y])


@inlined
def update(team: Team, step: int, node: int, contacts: np.ndarray, first_round: bool) -> None:
    """Weigh the predicted particles afresh. The anchors' part is the same in every round, and is kept."""
    scene, work, rules, signal, row = team.scene, team.work, team.rules, team.signal, node - team.scene.anchors
    cloud, private, own = team.nodes.clouds[row], team.nodes.private[row], team.fresh[node]
    for by_anchors in (True, False):
        log_weights = team.nodes.own_log_weights[row] if by_anchors else work.log_weights
        if by_anchors and not first_round:
            continue
        if not by_anchors:
            for i in range(len(log_weights)):
                log_weights[i] = team.nodes.own_log_weights[row, i]
        power = rules.k[19] if by_anchors or len(team.oracle) else rules.tempering
        floor = rules.k[20] if by_anchors else rules.floor
        for contact in contacts:
            other = team.sent[contact.peer]
            if other.known and (contact.peer < scene.anchors) == by_anchors:
                variance = rules.inflation * variance_towards(own, other) + private.blur * rules.k[28]
                if weigh_link(cloud, work.product, private, other, variance, contact.kind, scene.radio_range, floor):
                    count_factor(work, log_weights, power)
                if contact.kind != UNHEARD and len(signal.ranges) + len(signal.losses) and weigh_reading(
                    cloud, work.product, work.weights, signal, contact, own, other, variance + private.smear
                ):
                    count_factor(work, log_weights, power)
        for entry in range(scene.flood.start[step, node], scene.flood.start[step, node + 1] if by_anchors else 0):
            hops, anchor = scene.flood.hops[entry], team.sent[scene.flood.anchor[entry]]
            reach = f32(hops) * (scene.radio_range + private.edge) - f32(hops - 1) * rules.k[22] * scene.radio_range
            if hops > 1 and weigh_link(cloud, work.product, private, anchor, private.blur, HEARD, reach, floor):
                count_factor(work, log_weights, power)
        fold(work.tally, work.product, log_weights, power)
    exponentiate(work.log_weights, work.weights)
    summarise(cloud, work.weights, private.blur, own)


@inlined
def conclude(team: Team, step: int, node: int, contacts: np.ndarray) -> None:
    """Report the estimate, resample, and learn the habits of motion together with the neighbours."""
    row, results, k = node - team.scene.anchors, team.results, team.rules.k
    cloud, status, own = team.nodes.clouds[row], team.nodes.private[row].status, team.fresh[node]
    weighted = status in (_FIX, _RESTARTED)
    results.status[step, row] = status
    if status != _NO_FIX:
        results.draws[step, row] = cloud.shape[1] + (status == _RESTARTED) * ((cloud.shape[1] + 1) // 2)
        position, covariance = results.position[step, row], results.covariance[step, row]
        position[0], position[1] = own.x, own.y
        covariance[0], covariance[1], covariance[2] = own.xx * k[21], own.xy * k[21], own.yy * k[21]
    if weighted:
        resample(cloud, team.work)
    remember(team.lineage, step, row, cloud, team.work.parents, weighted)

    before, shares, pooled = team.nodes.habits[step % 2], team.nodes.habits[(step + 1) % 2, row], f32(1)
    for habit in range(len(shares)):
        shares[habit] = before[row, habit]
    if weighted and team.rules.learn_motion:
        for contact in contacts:
            if contact.kind != UNHEARD and contact.peer >= team.scene.anchors:
                pooled += f32(1)
                for habit in range(len(shares)):
                    shares[habit] += (before[contact.peer - team.scene.anchors, habit] - shares[habit]) / pooled
        learn_habits(cloud, shares, min(k[10] * pooled, k[23]), k[11])
