"""From SEED files to a bundle, or to the next release of one. `bundle/layout.py` draws what comes out.

Three things can be done to a bundle. Begin with the first:

    steps.py            `build_bundle`, and the order of its steps
    withdrawing.py      `withdraw_products`: a release that lists fewer products
    undoing.py          `undo_release`: taking back a release that was never delivered

A folder for each kind of product, in the order in which a build makes them:

    metadata/           a dataless SEED file and a StationXML file for each station or network
    waveforms/          a miniSEED file and a GeoCSV table for each channel's day or event
    documents/          products that are given and not made
    containers/         the collections and the bundle, which list all the others

What they share:

    release.py          what holds for every product of one build
    results.py          what the steps hand on, and what the caller is told
    inputs.py           which files are inputs
    product_labels.py   the labels of waveforms and metadata
    label_changes.py    whether a released label still says what the profile would
    readme_texts.py     the two plain texts that a build writes about its bundle
    rehearsal.py        validating a release before it is published

And these let a build be killed at any moment:

    staging.py          where finished files wait, and how a second try recognises them
    workspace.py        moves them all into the bundle at once
    locking.py          keeps two builds of one bundle apart
"""
