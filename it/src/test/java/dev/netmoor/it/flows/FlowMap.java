package dev.netmoor.it.flows;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import dev.netmoor.it.lab.Browser;
import java.util.List;

/** Reads and clicks the status page's map. The map is a canvas, so this class asks Cytoscape what it has drawn. */
record FlowMap(Browser browser) {
    private static final String CANVAS = "document.getElementById('map')";
    private static final String CYTOSCAPE = CANVAS + "._cyreg?.cy";

    /** Returns "CLIENT → SERVER: VERDICT" for each edge. It omits one for which Cytoscape found no curve to draw. */
    List<String> edges() {
        return strings("edges().filter(edge => Number.isFinite(edge.targetEndpoint().x + edge.sourceEndpoint().x))"
                + ".map(edge => edge.data('title'))");
    }

    /** Returns how the edges of each verdict look, apart from their colour. */
    List<String> lineStyles() {
        return strings("edges().map(edge => edge.data('verdict') + ' ' + edge.style('target-arrow-shape'))");
    }

    List<String> groups() {
        return strings("nodes(':parent').map(group => group.data('label'))");
    }

    /** Returns the name and the position of each node. */
    List<String> places() {
        return strings("nodes(':child').map(node => node.data('title') + ' ' + JSON.stringify(node.position()))");
    }

    /** Returns the names of the nodes that overlap another node or are partly outside the canvas. */
    List<String> obscuredNodes() {
        return strings("""
                nodes(':child').filter(node => {
                  const box = node.renderedBoundingBox();
                  const overlaps = other => box.x1 < other.x2 && other.x1 < box.x2 && box.y1 < other.y2 && other.y1 < box.y2;
                  return box.x1 < 0 || box.y1 < 0 || box.x2 > node.cy().width() || box.y2 > node.cy().height()
                    || node.cy().nodes(':child').not(node).some(other => overlaps(other.renderedBoundingBox()));
                }).map(node => node.data('title'))""");
    }

    double labelHeightInPixels() {
        return browser.evaluate(CYTOSCAPE + ".nodes(':child').numericStyle('font-size') * " + CYTOSCAPE + ".zoom()")
                .asDouble();
    }

    String labelColour() {
        return browser.evaluate(CYTOSCAPE + ".nodes(':child').style('color')").asText();
    }

    /** Clicks the middle of an edge, given as {@link #edges} returns it. */
    void clickEdge(String title) {
        var middle = browser.evaluate(
                CYTOSCAPE + ".edges().filter(edge => edge.data('title') === arguments[0]).renderedMidpoint()", title);
        var canvas = browser.evaluate(CANVAS + ".getBoundingClientRect()");
        browser.clickAt(
                canvas.get("x").asDouble() + middle.get("x").asDouble(),
                canvas.get("y").asDouble() + middle.get("y").asDouble());
    }

    private List<String> strings(String call) {
        return Streams.stream(browser.evaluate(CYTOSCAPE + "?." + call + " ?? []"))
                .map(JsonNode::asText)
                .toList();
    }
}
