package dev.netmoor.policies.suggest;

import java.util.regex.Pattern;

/**
 * Recognises the names that Docker makes up for containers without {@code --name}, by their adjective. The list of
 * adjectives is from the names generator of the Moby project (Copyright Docker, Inc., Apache License 2.0).
 */
final class DockerRandomNames {
    private static final Pattern FORM = Pattern.compile("(admiring|adoring|affectionate|agitated|amazing|angry|awesome"
            + "|beautiful|blissful|bold|boring|brave|busy|charming|clever|compassionate|competent|condescending"
            + "|confident|cool|cranky|crazy|dazzling|determined|distracted|dreamy|eager|ecstatic|elastic|elated"
            + "|elegant|eloquent|epic|exciting|fervent|festive|flamboyant|focused|friendly|frosty|funny|gallant"
            + "|gifted|goofy|gracious|great|happy|hardcore|heuristic|hopeful|hungry|infallible|inspiring"
            + "|intelligent|interesting|jolly|jovial|keen|kind|laughing|loving|lucid|magical|modest|musing"
            + "|mystifying|naughty|nervous|nice|nifty|nostalgic|objective|optimistic|peaceful|pedantic|pensive"
            + "|practical|priceless|quirky|quizzical|recursing|relaxed|reverent|romantic|sad|serene|sharp|silly"
            + "|sleepy|stoic|strange|stupefied|suspicious|sweet|tender|thirsty|trusting|unruffled|upbeat|vibrant"
            + "|vigilant|vigorous|wizardly|wonderful|xenodochial|youthful|zealous|zen)_[a-z]+[0-9]?");

    private DockerRandomNames() {}

    static boolean has(String name) {
        return FORM.matcher(name).matches();
    }
}
