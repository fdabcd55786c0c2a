"""What `accuracy` and a search have found, as `run` returns it."""

from furnacebase.contracts.run import Run
from furnacebase.nested import Values
from postproc._campaign.tables import accuracy_table


def accuracy_summary(run: Run) -> Values | None:
    accuracy = run.campaign.accuracy
    if accuracy is None:
        return None
    figures = accuracy.model_dump(exclude={"anchors", "refined", "corrections"})
    return figures | {"refined": accuracy_table(run).to_dict("records")}


def search_summary(run: Run) -> Values | None:
    search = run.campaign.search
    if search is None:
        return None
    best, states = search.winner, run.states
    return {
        "best": best and best.design,
        "point": search.best,
        "results": best and best.figures,
        "reached": search.reached,
        "outcome": search.outcome,
        "columns": search.asked.columns,
        "points": [
            {"point": trial.id, "round": trial.round, "status": states[trial.id]}
            | trial.design
            | (trial.figures or {})
            for trial in search.trials
        ],
    }
